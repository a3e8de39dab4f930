/* A route as a move pieces it together. It grows at its back and never holds a stop twice. */
#pragma once

#include "base/rng.h"
#include "transit/model/problem.h"

typedef struct {
    const Problem *problem;
    const City *city;
    Rng *rng;
    bool short_links; /* a random walk prefers those, and otherwise goes straight on */
    int length;
    uint64_t holds[MAX_CITY_STOPS / 64 + 1]; /* a bit for each stop */
    Stop stops[MAX_CITY_STOPS];
} RouteBuilder;

void route_builder_begin(RouteBuilder *builder, const Problem *problem, Rng *rng);

static inline bool builder_holds(const RouteBuilder *builder, int stop) {
    return builder->holds[(unsigned)stop / 64] >> (unsigned)stop % 64 & 1;
}

static inline Stop builder_back(const RouteBuilder *builder) {
    return builder->stops[builder->length - 1];
}

static inline bool linked(const City *city, int a, int b) {
    return city->link[city_at(city, a, b)] != NO_WAY;
}

/* These four add stops for as long as they are new, and return whether all were. The caller sees
 * to it that a link leads to the first. `follow` copies the route's stops between two places, both
 * included and in either direction, and `drive` takes the shortest path. */
bool builder_add(RouteBuilder *builder, int stop);
bool builder_follow(RouteBuilder *builder, const Route *route, int from, int to);
bool builder_drive(RouteBuilder *builder, int stop);
bool builder_random_walk(RouteBuilder *builder, int stops);

void builder_cut(RouteBuilder *builder, int stops); /* off the back, leaving at least one */
void builder_reverse(RouteBuilder *builder);

/* Cuts or grows the route until it is legal in place of `old`, and returns whether it could. It
 * may stay too short if `old` was no longer. Excess goes from the front. */
bool builder_repair(RouteBuilder *builder, const Route *old);
void builder_write(const RouteBuilder *builder, Route *route);

/* A neighbour of `stop` at random, or `stop` if it has none. */
int random_neighbour(const City *city, int stop, Rng *rng);
