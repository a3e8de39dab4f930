#include "datasets/formats/limits.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"

Limits benchmark_limits(const char *name) {
    static const struct {
        const char *name;
        Limits limits;
    } benchmarks[] = {
        {"mandl", {6, 2, 8}},       {"mandl1", {6, 2, 8}},      {"mandl2", {6, 2, 8}},
        {"mumford0", {12, 2, 15}},  {"mumford1", {15, 10, 30}}, {"mumford2", {56, 10, 22}},
        {"mumford3", {60, 12, 25}},
    };
    for (int i = 0; i < COUNT_OF(benchmarks); i++)
        if (strcasecmp(benchmarks[i].name, name) == 0)
            return benchmarks[i].limits;
    return (Limits){0};
}

Limits limits_or(Limits first, Limits second) {
    return (Limits){first.routes ? first.routes : second.routes,
                    first.min_stops ? first.min_stops : second.min_stops,
                    first.max_stops ? first.max_stops : second.max_stops};
}

static int divide_up(int a, int b) {
    return (a + b - 1) / b;
}

typedef struct {
    int stop, terminal, links;
} Visit;

/* The most stops that a route needs to pass a stop on its way between that stop's two nearest
 * terminals. A breadth-first search from all terminals lets two of them reach each stop. */
static int stops_between_terminals(const City *city) {
    Visit *queue = NEW(Visit, 2 * city->stops), *first = NEW(Visit, city->stops);
    int *visits = NEW(int, city->stops), count = 0, most = 0;
    for (int stop = 0; stop < city->stops; stop++)
        if (city->terminal[stop]) {
            queue[count++] = first[stop] = (Visit){stop, stop, 0};
            visits[stop] = 1;
        }
    for (int at = 0; at < count; at++) {
        Visit from = queue[at];
        for (int i = city->first_neighbour[from.stop]; i < city->first_neighbour[from.stop + 1];
             i++) {
            Visit next = {city->neighbours[i], from.terminal, from.links + 1};
            if (visits[next.stop] == 2 ||
                (visits[next.stop] && first[next.stop].terminal == next.terminal))
                continue;
            if (visits[next.stop]++)
                most = max_int(most, first[next.stop].links + next.links + 1);
            else
                first[next.stop] = next;
            queue[count++] = next;
        }
    }
    free(queue);
    free(first);
    free(visits);
    return most;
}

/* A route can cross the city, whose width grows as the root of its stops: 12 for 20 stops, as in
 * training. Few routes must be longer, to have twice the links of a spanning tree among them. */
static int default_max_stops(Limits known, const City *city) {
    int stops = city->stops, most = max_int((int)lround(2.7 * sqrt(stops)), 2 * known.min_stops);
    most = max_int(most, 3 * stops_between_terminals(city) / 2); /* with room for a detour */
    if (known.routes)
        most = max_int(most, 1 + divide_up(2 * (stops - 1), known.routes));
    return max_int(min_int(most, stops), known.min_stops);
}

/* About how many there are at least: one for each pair of terminals, and as many again for each
 * circle of streets. It binds only on a tiny city, or one with few terminals. */
static double different_routes(int max_stops, const City *city) {
    int links = city->first_neighbour[city->stops] / 2;
    double terminals = 0;
    for (int stop = 0; stop < city->stops; stop++)
        terminals += city->terminal[stop];
    double routes = terminals * (terminals - 1) / 2 * max_int(links - city->stops + 2, 1);
    return fmax(max_stops == 2 ? fmin(routes, links) : routes, 1);
}

/* Room to call at each stop six times, as in training, and a route for each dead end. Past one
 * route for two stops, only what covers a spanning tree twice. */
static int default_routes(int max_stops, const City *city) {
    int dead_ends = 0, stops = city->stops;
    for (int stop = 0; stop < stops; stop++)
        dead_ends += city->first_neighbour[stop + 1] - city->first_neighbour[stop] == 1;
    int ample = min_int(divide_up(6 * stops, max_stops), stops / 2);
    int needed = max_int(dead_ends, divide_up(2 * (stops - 1), max_int(1, max_stops - 1)));
    return (int)fmin(min_int(max_int(ample, needed), MAX_ROUTES),
                     different_routes(max_stops, city));
}

Limits limits_with_defaults(Limits known, const City *city) {
    if (!known.min_stops)
        known.min_stops = 2;
    if (!known.max_stops)
        known.max_stops = default_max_stops(known, city);
    if (!known.routes)
        known.routes = default_routes(known.max_stops, city);
    return known;
}

bool limits_check_order(Limits limits, Error *error) {
    if (!limits.max_stops || limits.min_stops <= limits.max_stops)
        return true;
    return fail_input(error,
                      "no route can have at least %d stops and at most %d; change `min_stops` or "
                      "`max_stops`",
                      limits.min_stops, limits.max_stops);
}
