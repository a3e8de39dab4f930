#include "evo/moves/route_builder.h"

#include <string.h>

#include "base/memory.h"

/* A random walk takes the best of so many further draws, as seen from so many stops back. */
enum { TOURNAMENT = 3, LOOK_BACK = 3 };

void route_builder_begin(RouteBuilder *builder, const Problem *problem, Rng *rng) {
    builder->problem = problem;
    builder->city = problem->city;
    builder->rng = rng;
    builder->length = 0;
    builder->short_links = quick_uniform(rng) < 1 - problem->alpha;
    memset(builder->holds, 0, (size_t)(builder->city->stops / 64 + 1) * sizeof *builder->holds);
}

static void flip(RouteBuilder *builder, int stop) {
    builder->holds[(unsigned)stop / 64] ^= (uint64_t)1 << (unsigned)stop % 64;
}

bool builder_add(RouteBuilder *builder, int stop) {
    if (builder_holds(builder, stop))
        return false;
    flip(builder, stop);
    builder->stops[builder->length++] = (Stop)stop;
    return true;
}

bool builder_follow(RouteBuilder *builder, const Route *route, int from, int to) {
    int step = from <= to ? 1 : -1;
    for (int i = from; i != to + step; i += step)
        if (!builder_add(builder, route->stops[i]))
            return false;
    return true;
}

bool builder_drive(RouteBuilder *builder, int stop) {
    const Stop *next = builder->city->before + city_at(builder->city, stop, 0);
    while (builder_back(builder) != stop)
        if (next[builder_back(builder)] < 0 || !builder_add(builder, next[builder_back(builder)]))
            return false;
    return true;
}

int random_neighbour(const City *city, int stop, Rng *rng) {
    int first = city->first_neighbour[stop];
    int links = city_links_at(city, stop);
    return links ? city->neighbours[first + quick_below(rng, links)] : stop;
}

/* The time that going on to `next` wastes: all of it to the operator, and to riders from a few
 * stops back what it adds to their shortest drive. */
static Ticks detour_ticks(const RouteBuilder *builder, int next) {
    const City *city = builder->city;
    Ticks hop = city->link[city_at(city, builder_back(builder), next)];
    int origin = builder->stops[max_int(builder->length - 1 - LOOK_BACK, 0)];
    return builder->short_links ? hop : hop - city->drive[city_at(city, origin, next)];
}

/* The least wasteful of a few new neighbours at random, or -1. */
static int next_stop(RouteBuilder *builder) {
    const City *city = builder->city;
    Stop choices[MAX_CITY_STOPS];
    int back = builder_back(builder), count = 0;
    for (int i = city->first_neighbour[back]; i < city->first_neighbour[back + 1]; i++) {
        choices[count] = city->neighbours[i];
        count += !builder_holds(builder, city->neighbours[i]);
    }
    if (!count)
        return -1;
    int next = choices[quick_below(builder->rng, count)];
    for (int draws = TOURNAMENT; draws > 0; draws--) {
        int other = choices[quick_below(builder->rng, count)];
        next = detour_ticks(builder, other) < detour_ticks(builder, next) ? other : next;
    }
    return next;
}

bool builder_random_walk(RouteBuilder *builder, int stops) {
    for (; stops > 0; stops--) {
        int next = next_stop(builder);
        if (next < 0)
            return false;
        builder_add(builder, next);
    }
    return true;
}

void builder_cut(RouteBuilder *builder, int stops) {
    for (; stops > 0 && builder->length > 1; stops--)
        flip(builder, builder->stops[--builder->length]);
}

void builder_reverse(RouteBuilder *builder) {
    route_reverse(&(Route){.length = builder->length, .stops = builder->stops});
}

/* Takes the back on to a terminal, or failing that back to one. */
static void reach_terminal(RouteBuilder *builder, int shortest, int longest) {
    const bool *terminal = builder->city->terminal;
    if (terminal[builder_back(builder)])
        return;
    bool onward = builder->length <= shortest || quick_below(builder->rng, 2);
    while (onward && !terminal[builder_back(builder)] && builder->length < longest)
        onward = builder_random_walk(builder, 1);
    while (!terminal[builder_back(builder)] && builder->length > 1)
        builder_cut(builder, 1);
}

bool builder_repair(RouteBuilder *builder, const Route *old) {
    int shortest = builder->problem->limits.min_stops,
        longest = min_int(builder->problem->limits.max_stops, builder->city->stops);
    int least = shortest, most = longest;
    /* A route that presses against a limit is likely to do best there. */
    if (builder->length != old->length && quick_below(builder->rng, 4)) {
        least = old->length == longest ? longest : least;
        most = old->length == shortest ? shortest : most;
    }
    if (builder->length > most) {
        builder_reverse(builder);
        builder_cut(builder, builder->length - most);
    }
    if (builder->length < least && quick_below(builder->rng, 2))
        builder_reverse(builder);
    if (!builder_random_walk(builder, least - builder->length)) {
        builder_reverse(builder);
        builder_random_walk(builder, least - builder->length);
    }
    const bool *terminal = builder->city->terminal;
    for (int end = 0; end < 2 && !(terminal[builder->stops[0]] && terminal[builder_back(builder)]);
         end++) {
        builder_reverse(builder);
        reach_terminal(builder, shortest, longest);
    }
    return builder->length >= max_int(2, min_int(shortest, old->length)) &&
           terminal[builder->stops[0]] && terminal[builder_back(builder)];
}

void builder_write(const RouteBuilder *builder, Route *route) {
    route->length = builder->length;
    memcpy(route->stops, builder->stops, (size_t)builder->length * sizeof(Stop));
}
