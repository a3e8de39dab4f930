#include "evo/anneal/initial_coverage.h"

#include <stdlib.h>

#include "base/memory.h"
#include "evo/moves/route_builder.h"

enum { MOST_REPLACING_PASSES = 4 };

typedef struct {
    const Problem *problem;
    Rng *rng;
    int *calls;   /* at each stop; one without demand has one to begin with */
    int unserved; /* stops without any */
} Coverage;

static void count_calls(Coverage *coverage, const Route *route, int change) {
    for (int i = 0; i < route->length; i++) {
        int *calls = &coverage->calls[route->stops[i]];
        coverage->unserved += (*calls + change == 0) - (*calls == 0);
        *calls += change;
    }
}

static bool has_demand(const City *city, int stop) {
    for (int other = 0; other < city->stops; other++)
        if (city->demand[city_at(city, stop, other)] > 0)
            return true;
    for (int other = 0; other < city->stops; other++)
        if (city->demand[city_at(city, other, stop)] > 0)
            return true;
    return false;
}

static void add_way_to(RouteBuilder *builder, const Stop *before, int stop) {
    Stop way[MAX_CITY_STOPS];
    int count = 0;
    for (; stop != builder_back(builder); stop = before[stop])
        way[count++] = (Stop)stop;
    while (count > 0)
        builder_add(builder, way[--count]);
}

/* Goes on to the nearest unserved stop within so many links, or without `calls` to a terminal. */
static bool go_to_nearest(RouteBuilder *builder, const int *calls, int reach) {
    const City *city = builder->city;
    Stop queue[MAX_CITY_STOPS], before[MAX_CITY_STOPS];
    int16_t links[MAX_CITY_STOPS] = {0};
    reach = min_int(reach, builder->problem->limits.max_stops - builder->length);
    queue[0] = builder_back(builder);
    for (int next = 0, queued = 1; next < queued && links[queue[next]] < reach; next++) {
        Stop from = queue[next];
        for (int i = city->first_neighbour[from]; i < city->first_neighbour[from + 1]; i++) {
            Stop to = city->neighbours[i];
            if (links[to] || builder_holds(builder, to))
                continue;
            links[to] = (int16_t)(links[from] + 1);
            before[to] = from;
            queue[queued++] = to;
            if (calls ? !calls[to] : city->terminal[to]) {
                add_way_to(builder, before, to);
                return true;
            }
        }
    }
    return false;
}

/* Grows `seed` at both ends, and puts that in the route's place if fewer stops are then unserved.
 */
static void try_growing(Coverage *coverage, Route *route, const Route *seed, int reach) {
    const Problem *problem = coverage->problem;
    const bool *terminal = problem->city->terminal;
    int before = coverage->unserved;
    count_calls(coverage, route, -1);
    RouteBuilder builder;
    route_builder_begin(&builder, problem, coverage->rng);
    builder_follow(&builder, seed, 0, seed->length - 1);
    for (int end = 0; end < 2; end++) {
        while (go_to_nearest(&builder, coverage->calls, reach))
            continue;
        while (!terminal[builder_back(&builder)] &&
               !go_to_nearest(&builder, NULL, MAX_CITY_STOPS) && builder.length > 1)
            builder_cut(&builder, 1);
        builder_reverse(&builder);
    }
    int gained = 0;
    for (int i = 0; i < builder.length; i++)
        gained += !coverage->calls[builder.stops[i]];
    if (coverage->unserved - gained < before && !stops_outside_limits(problem, builder.length) &&
        terminal[builder.stops[0]] && terminal[builder_back(&builder)])
        builder_write(&builder, route);
    count_calls(coverage, route, 1);
}

static Stop random_unserved(const Coverage *coverage) {
    int stop = 0;
    for (int skipped = quick_below(coverage->rng, coverage->unserved);; stop++)
        if (!coverage->calls[stop] && skipped-- == 0)
            return (Stop)stop;
}

void cover_unserved_stops(const Problem *problem, Network *network, Rng *rng) {
    const City *city = problem->city;
    Coverage coverage = {problem, rng, NEW(int, city->stops), city->stops};
    for (int r = 0; r < problem->fixed.count; r++)
        count_calls(&coverage, &problem->fixed.routes[r], 1);
    for (int r = 0; r < network->count; r++)
        count_calls(&coverage, &network->routes[r], 1);
    for (Stop stop = 0; stop < city->stops; stop++)
        if (!has_demand(city, stop))
            count_calls(&coverage, &(Route){.length = 1, .stops = &stop}, 1);
    /* The reach grows, so that each stop goes to a route that ends near it. */
    for (int reach = 1; reach < 2 * problem->limits.max_stops; reach *= 2)
        for (int r = 0; r < network->count && coverage.unserved; r++)
            try_growing(&coverage, &network->routes[r], &network->routes[r], reach);
    for (int pass = 0; pass < MOST_REPLACING_PASSES; pass++)
        for (int r = network->count - 1; r >= 0 && coverage.unserved; r--) {
            Stop first = random_unserved(&coverage);
            try_growing(&coverage, &network->routes[r], &(Route){.length = 1, .stops = &first},
                        MAX_CITY_STOPS);
        }
    free(coverage.calls);
}
