/* The construction MDP of section 3.1. A route starts as a shortest path, and then either halts or
 * grows at one end by another.
 *
 * Where only some stops are terminals, one end may be left open at another stop, as long as a
 * terminal can still be reached from there. The route must then grow from that end, not halt. */
#pragma once

#include "base/arena.h"
#include "base/rng.h"
#include "transit/model/problem.h"

/* A network under construction. The route being built is its last. */
typedef struct {
    int problem; /* in the city batch */
    Network *network;
    Rng rng;
} Episode;

static inline Route *episode_route(const Episode *episode) {
    return &episode->network->routes[episode->network->count - 1];
}

/* The shortest path from an end of the route to `stop`, less that end. */
typedef struct {
    Stop stop, first; /* its two ends */
    int parent;       /* the extension that is one stop shorter, or -1 */
    int stops;
    bool at_front;
} Extension;

/* Those that fit and avoid the route, each after its parent. Some only lead to others. */
typedef struct {
    int count;
    Extension *list;
    uint8_t *allowed; /* [count] */
} Extensions;

/* The most stops that a route can have. */
int route_room(const Problem *problem);

/* `arena` is only for scratch. */
bool route_can_start(const Problem *problem, int from, int to, Arena *arena);
void route_start(Route *route, const City *city, int from, int to);

/* The count is 0 if none is allowed. */
Extensions list_extensions(const Problem *problem, const Route *route, Arena *arena);
void route_extend(Route *route, const Extensions *extensions, int chosen);

static inline Stop route_end(const Route *route, bool at_front) {
    return route->stops[at_front ? 0 : route->length - 1];
}

static inline bool route_is_open(const Route *route, const City *city) {
    return !city->terminal[route_end(route, true)] || !city->terminal[route_end(route, false)];
}

static inline bool route_may_halt(const Problem *problem, const Route *route) {
    return route->length >= problem->limits.min_stops && !route_is_open(route, problem->city);
}
