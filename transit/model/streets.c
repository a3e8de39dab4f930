#include "transit/model/streets.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/rng.h"

static PathLength length_of(Ticks ticks, int64_t tie) {
    return ((PathLength)ticks << TICKS_SHIFT) + (PathLength)tie * (1 << SPARE_BITS);
}

/* Each stop's share of all trip ends, in 2^14ths. Demand has not been checked yet. */
static int64_t *measure_trip_ends(const City *city) {
    double *ends = NEW(double, city->stops), total = 0;
    for (int from = 0; from < city->stops; from++)
        for (int to = 0; to < city->stops; to++) {
            double trips = city->demand[city_at(city, from, to)];
            if (trips == 0)
                continue;
            ends[from] += trips;
            ends[to] += trips;
            total += 2 * trips;
        }
    int64_t *shares = NEW(int64_t, city->stops);
    for (int stop = 0; stop < city->stops && total > 0 && isfinite(total); stop++)
        shares[stop] = (int64_t)(ends[stop] / total * (1 << 14));
    free(ends);
    return shares;
}

/* The parts of the tie leave room for their sums over the longest path. A link that takes no time
 * earns no bonus, or going to and fro on it would pay. */
StreetGraph street_graph_new(const City *city) {
    StreetGraph graph = {.order = NEW(Stop, city->stops),
                         .ranks = NEW(Stop, city->stops),
                         .first = NEW(int, city->stops + 1),
                         .streets = NEW(Street, city->first_neighbour[city->stops])};
    int64_t *shares = measure_trip_ends(city);
    for (int from = 0; from < city->stops; from++) {
        graph.order[from] = graph.ranks[from] = (Stop)from;
        graph.first[from + 1] = city->first_neighbour[from + 1];
        for (int arc = graph.first[from]; arc < graph.first[from + 1]; arc++) {
            Stop to = city->neighbours[arc];
            size_t link = city_at(city, min_int(from, to), max_int(from, to));
            Ticks ticks = city->link[link];
            int64_t bonus = ((int64_t)1 << 49) + ((shares[from] + shares[to]) << 32);
            int64_t hash = 1 + (int64_t)(scramble(link) >> 32);
            graph.streets[arc] =
                (Street){length_of(ticks, ticks > 0 ? hash - bonus : hash), to, to, (Stop)from, 1};
        }
    }
    free(shares);
    return graph;
}

void street_graph_free(StreetGraph *graph) {
    free(graph->first);
    free(graph->streets);
    free(graph->order);
    free(graph->ranks);
}
