#include "transit/eval/score.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "transit/eval/runs.h"

typedef struct {
    double served, trip_minutes; /* sums over the trips that have a journey */
    double trips[4];             /* as in Score.transfers */
    int unconnected_pairs;
} Tally;

static Tally tally_block(const Problem *problem, const Runs *runs, int first) {
    const City *city = problem->city;
    Journey(*best)[LANES] = allocate_aligned((size_t)city->stops * sizeof *best);
    runs_find_journeys(runs, city->stops, first, best);
    Tally tally = {0};
    for (int from = first; from < min_int(first + LANES, city->stops); from++) {
        for (int to = 0; to < city->stops; to++) {
            double trips = city->demand[city_at(city, from, to)];
            if (trips <= 0 || to == from)
                continue;
            Journey journey = best[to][from - first] - runs->boarding;
            if (best[to][from - first] == NO_JOURNEY) {
                tally.unconnected_pairs++;
                tally.trips[3] += trips;
            } else {
                tally.served += trips;
                tally.trip_minutes += trips * to_minutes(journey >> BOARDING_BITS);
                tally.trips[min_int((int)(journey % (1 << BOARDING_BITS)), 3)] += trips;
            }
        }
    }
    free(best);
    return tally;
}

typedef struct {
    const Problem *problem;
    const Runs *runs;
    Tally *tallies;
} Blocks;

static void tally_one(void *context, int block) {
    const Blocks *blocks = context;
    blocks->tallies[block] = tally_block(blocks->problem, blocks->runs, block * LANES);
}

static Tally tally_journeys(const Problem *problem, const Network *network) {
    Runs runs = runs_new(problem, network);
    int stops = problem->city->stops, blocks = (stops + LANES - 1) / LANES;
    Tally *tallies = NEW(Tally, blocks), total = {0};
    parallel_for(blocks, stops >= STOPS_WORTH_THREADS ? 0 : 1, tally_one,
                 &(Blocks){problem, &runs, tallies});
    /* Summed in order, so that the figures do not depend on the number of threads. */
    for (int block = 0; block < blocks; block++) {
        total.served += tallies[block].served;
        total.trip_minutes += tallies[block].trip_minutes;
        total.unconnected_pairs += tallies[block].unconnected_pairs;
        for (int i = 0; i < COUNT_OF(total.trips); i++)
            total.trips[i] += tallies[block].trips[i];
    }
    free(tallies);
    runs_free(&runs);
    return total;
}

static void count_broken_rules(Score *score, const City *city, const Route *route) {
    bool seen[MAX_CITY_STOPS] = {false}, repeats = false;
    for (int i = 0; i < route->length; i++) {
        Stop stop = route->stops[i];
        repeats |= seen[stop];
        seen[stop] = true;
        if (i == 0 || i == route->length - 1)
            score->ends_not_terminal += !city->terminal[stop];
        if (i > 0)
            score->hops_without_link +=
                city->link[city_at(city, route->stops[i - 1], stop)] == NO_WAY;
    }
    score->routes_repeating_a_stop += repeats;
}

static double mean_trip_minutes(Tally tally) {
    return tally.served > 0 ? tally.trip_minutes / tally.served : 0;
}

Score score_network(const Problem *problem, const Network *network) {
    const City *city = problem->city;
    Tally tally = tally_journeys(problem, network);
    Score score = {
        .outcome =
            problem_outcome(problem, network, mean_trip_minutes(tally), tally.unconnected_pairs),
        .fixed_route_minutes = network_route_minutes(&problem->fixed, city),
    };
    if (problem->transfer_weight > 0) {
        Problem felt = problem_as_felt(*problem);
        score.outcome.cost = score_network(&felt, network).outcome.cost;
    }
    for (int i = 0; i < COUNT_OF(score.transfers); i++)
        score.transfers[i] = 100 * tally.trips[i] / city->total_demand;
    if (problem->limits.routes > 0)
        score.routes_outside_limit = network->count - problem->limits.routes;
    for (int r = 0; r < network->count; r++)
        count_broken_rules(&score, city, &network->routes[r]);
    score.feasible = score.outcome.feasible && score.routes_outside_limit == 0 &&
                     score.routes_repeating_a_stop == 0 && score.ends_not_terminal == 0 &&
                     score.hops_without_link == 0;
    score.existing = problem->existing && problem->existing == network_hash(network);
    if (score.existing)
        score.feasible = tally.unconnected_pairs == 0;
    return score;
}
