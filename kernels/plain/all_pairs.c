/* Journeys by Floyd-Warshall over direct rides, which has nothing in common with scanning routes.
 * Matrices here are [from][to] and not padded. */
#include <math.h>

#include "kernels/plain/plain.h"

#define NEVER (INT64_MAX / 4) /* two of these add without overflow */

/* The cheapest single ride between all stops, at `boarding` plus `per_unit` for each unit ridden.
 */
static void price_rides(const AllPairs *op, const RoutedNetwork *network, int64_t boarding,
                        int64_t per_unit, int64_t *cost) {
    size_t stops = op->cities.stops;
    for (size_t from = 0; from < stops; from++)
        for (size_t to = 0; to < stops; to++)
            cost[from * stops + to] = from == to ? 0 : NEVER;
    for (int run = network->first_run; run < network->first_run + network->runs; run++)
        for (int on = op->run_starts[run]; on < op->run_starts[run + 1]; on++) {
            int64_t ride = boarding;
            for (int off = on + 1; off < op->run_starts[run + 1]; off++) {
                int64_t *best = &cost[op->calls[on].stop * stops + op->calls[off].stop];
                ride += per_unit * op->calls[off].units;
                if (ride < *best)
                    *best = ride;
            }
        }
}

static void chain_rides(size_t stops, int64_t *cost) {
    for (size_t via = 0; via < stops; via++)
        for (size_t from = 0; from < stops; from++)
            for (size_t to = 0; to < stops; to++) {
                int64_t chained = cost[from * stops + via] + cost[via * stops + to];
                if (chained < cost[from * stops + to])
                    cost[from * stops + to] = chained;
            }
}

static void find_minutes(const AllPairs *op, int index, int64_t *cost) {
    const RoutedNetwork *network = &op->networks[index];
    size_t stops = op->cities.stops, stride = origin_stride(op->cities.stops);
    /* Every boarding pays for a transfer, and the first is refunded below. */
    price_rides(op, network, network->transfer_units, 1, cost);
    chain_rides(stops, cost);

    JourneyTotals totals = {0};
    for (size_t to = 0; to < stops; to++)
        for (size_t from = 0; from < stops; from++) {
            double demand = op->cities.demand[(network->city * stops + to) * stride + from];
            float minutes = INFINITY;
            if (cost[from * stops + to] < NEVER) {
                int64_t units = from == to ? 0 : cost[from * stops + to] - network->transfer_units;
                minutes = (float)units * network->unit_minutes;
                totals.trip_minutes += demand * minutes;
                totals.served += demand;
            } else if (demand > 0) {
                totals.unconnected_pairs++;
            }
            if (op->minutes)
                op->minutes[(index * stops + to) * stride + from] = minutes;
        }
    op->totals[index] = totals;
}

static void find_boardings(const AllPairs *op, int index, int64_t *cost) {
    size_t stops = op->cities.stops, stride = origin_stride(op->cities.stops);
    price_rides(op, &op->networks[index], 1, 0, cost);
    chain_rides(stops, cost);
    for (size_t to = 0; to < stops; to++)
        for (size_t from = 0; from < stops; from++) {
            int64_t fewest = cost[from * stops + to];
            op->boardings[(index * stops + to) * stride + from] =
                fewest < MANY_BOARDINGS ? (uint8_t)fewest : MANY_BOARDINGS;
        }
}

void plain_all_pairs(Queue *queue, const AllPairs *op) {
    size_t stops = op->cities.stops;
    int64_t *cost = TAKE(host_scratch(queue), int64_t, stops * stops);
    for (int index = 0; index < op->count; index++) {
        find_minutes(op, index, cost);
        if (op->boardings)
            find_boardings(op, index, cost);
    }
}
