/* The link-by-link MDP. A route starts as one link. It grows a link at a time at one end until it
 * halts there, and then in the same way at the other. A line then gets a headway. */
#pragma once

#include "infer/links/link_state.h"

enum { HALT = -1 };

/* The growing end is the last of `stops`. */
typedef struct {
    const LinkState *state;
    int length;
    Stop *stops;
    float *elapsed; /* minutes from the first stop */
    int turns;      /* from one end to the other, so far */
    bool finished;
    bool must_connect; /* the rule of infer/mdp/linking.h, link by link */

    /* By stop. A group is marked at the stop that stands for it. */
    bool *on_route, *joined, *uncovered;
    int joins, covered;
    RouteSet alongside;    /* the routes that call at all of its stops */
    ByDestination inwards; /* the minutes of a rider who comes to the growing end aboard it */
    float gain;            /* of its stops' own trips, priced */
} Growth;

/* From at least one stop. With `one_end` it grows only at the last. It lives in the arena. */
Growth growth_new(const LinkState *state, const Stop *stops, int length, bool one_end,
                  Arena *arena);

static inline int growth_end(const Growth *growth) {
    return growth->stops[growth->length - 1];
}

static inline float growth_minutes(const Growth *growth) {
    return growth->elapsed[growth->length - 1];
}

/* Lists the links that it may take, and then perhaps HALT. There is at least one option. */
int list_steps(const Growth *growth, int *options);

/* A link from the growing end, or HALT. */
void take_step(Growth *growth, int option);

/* Cuts any end that was trapped back to a terminal, which may leave a single stop. */
void write_route(const Growth *growth, Route *route);

static inline int stops_needed(const Growth *growth) {
    int needed = growth->state->graph->problem->limits.min_stops - growth->length;
    return needed > 0 ? needed : 0;
}

/* Whether a call there would connect a group that has demand. */
static inline bool step_joins(const Growth *growth, int stop) {
    return !growth->joined[growth->state->group[stop]];
}
