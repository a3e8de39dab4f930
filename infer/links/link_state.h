/* What a link-by-link policy sees of a network. It takes time linear in the stops and the routes.
 */
#pragma once

#include "infer/links/link_graph.h"

/* Routes as bits. Beyond so many routes, some share a bit. */
typedef struct {
    uint64_t low, high;
} RouteSet;

static inline RouteSet routes_in_both(RouteSet a, RouteSet b) {
    return (RouteSet){a.low & b.low, a.high & b.high};
}

static inline bool any_route(RouteSet set) {
    return set.low | set.high;
}

typedef struct {
    const LinkGraph *graph;
    float *nodes, *edges; /* all features */

    int *group;      /* a stop that stands for those that routes connect this one to */
    int joins;       /* that are needed to connect all stops with demand */
    bool *uncovered; /* still to be connected or, with headways, to get a line nearby */
    int uncovered_count;
    RouteSet *routes;       /* that call at each stop */
    ByDestination *minutes; /* of journeys, with every boarding charged */
    float buses_left;
} LinkState;

/* For the route that is to follow these, which may include empty ones. It lives in the arena. */
LinkState observe_links(const LinkGraph *graph, const Network *network, Arena *arena);

/* How many uncovered stops a call here would cover. */
int stops_covered(const LinkState *state, int stop, const bool *uncovered);

/* The minutes saved, summed over these trips, if they could do it in `new_minutes + extra`. */
static inline float minutes_saved(const ByDestination *trips, const ByDestination *minutes,
                                  const ByDestination *new_minutes, float extra) {
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int d = 0; d < SAMPLED_DESTINATIONS; d++)
        sum += trips->to[d] * at_least(minutes->to[d] - new_minutes->to[d] - extra, 0);
    return sum;
}
