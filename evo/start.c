#include "evo/start.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { NO_STREET = -1 }; /* stands between two stops that streets do not connect */

/* To be freed. */
static Route along_links(const Route *route, const City *city) {
    int room = 1;
    for (int i = 1; i < route->length; i++)
        room += max_int(city->path_stops[city_at(city, route->stops[i - 1], route->stops[i])], 2);
    Route whole = {.length = 1, .stops = NEW(Stop, room)};
    whole.stops[0] = route->stops[0];
    for (int i = 1; i < route->length; i++) {
        size_t hop = city_at(city, route->stops[i - 1], route->stops[i]);
        if (city->drive[hop] == NO_WAY)
            whole.stops[whole.length++] = NO_STREET;
        if (city->drive[hop] == NO_WAY || city->link[hop] != NO_WAY)
            whole.stops[whole.length++] = route->stops[i];
        else
            whole.length += city_path(city, route->stops[i - 1], route->stops[i],
                                      whole.stops + whole.length - 1) -
                            1;
    }
    return whole;
}

/* A loop that is most of the route is left, as all that it serves would go with it. */
static void erase_short_loops(Route *route) {
    Route kept = {.stops = route->stops};
    for (int i = 0; i < route->length; i++) {
        Stop stop = route->stops[i];
        int earlier = stop == NO_STREET ? -1 : route_place(&kept, stop);
        if (earlier >= 0 && 3 * (kept.length - earlier) <= route->length)
            kept.length = earlier;
        kept.stops[kept.length++] = stop;
    }
    route->length = kept.length;
}

void simplify_route(const Route *route, const City *city, Route *simple) {
    Route whole = along_links(route, city), longest = {.stops = whole.stops};
    erase_short_loops(&whole);
    int after_last_visit[MAX_CITY_STOPS] = {0};
    for (int first = 0, last = 0; last < whole.length; last++) {
        Stop stop = whole.stops[last];
        if (stop == NO_STREET) {
            first = last + 1;
            continue;
        }
        first = max_int(first, after_last_visit[stop]);
        after_last_visit[stop] = last + 1;
        while (first < last && !city->terminal[whole.stops[first]])
            first++;
        if (first < last && city->terminal[stop] && last - first >= longest.length)
            longest = (Route){.length = last - first + 1, .stops = whole.stops + first};
    }
    route_copy(simple, &longest);
    free(whole.stops);
}

static bool check_given(const Problem *problem, const Network *start, const char *path,
                        Error *error) {
    const bool *terminal = problem->city->terminal;
    for (int r = 0; r < start->count; r++) {
        const Route *route = &start->routes[r];
        const char *fault =
            route->length < 2 ? "has only one stop"
            : !terminal[route->stops[0]] || !terminal[route->stops[route->length - 1]]
                ? "ends at a stop that is not a terminal"
                : NULL;
        if (fault)
            return fail_at(error, path, 0,
                           "route %d %s, so a search cannot start from it; `fixed` would keep it "
                           "as it is",
                           r + 1, fault);
    }
    return true;
}

/* That which alone serves the fewest stops, and of those the shortest. */
static int least_useful(const Network *network) {
    int calls[MAX_CITY_STOPS] = {0}, least = 0, fewest = INT32_MAX;
    for (const Route *route = network->routes; route != network_end(network); route++)
        for (int i = 0; i < route->length; i++)
            calls[route->stops[i]]++;
    for (int r = 0; r < network->count; r++) {
        const Route *route = &network->routes[r];
        int use = route->length;
        for (int i = 0; i < route->length; i++)
            use += MAX_CITY_STOPS * (calls[route->stops[i]] == 1);
        if (use < fewest) {
            fewest = use;
            least = r;
        }
    }
    return least;
}

static bool repeats_a_route(const Network *network, const Route *route) {
    for (int r = 0; r < network->count; r++)
        if (routes_equal(&network->routes[r], route))
            return true;
    return false;
}

/* With no more room than it needs, as a search gives every route as much. */
static Network compact_copy(const Network *network) {
    int room = 0;
    for (int r = 0; r < network->count; r++)
        room = max_int(room, network->routes[r].length);
    Network copy = network_new(network->count, room);
    network_copy(&copy, network);
    return copy;
}

bool adapt_start(const Problem *problem, Network *start, bool today, const char *path,
                 Adaptation *adaptation, Error *error) {
    *adaptation = (Adaptation){0};
    if (!today && !check_given(problem, start, path, error))
        return false;
    Network kept = network_new(start->count, problem->city->stops);
    Route simple = {.stops = (Stop[MAX_CITY_STOPS]){0}};
    for (const Route *route = start->routes; route != network_end(start); route++) {
        simplify_route(route, problem->city, &simple);
        bool changed = route->one_way || !routes_equal(route, &simple);
        adaptation->changed += changed;
        if (simple.length && !(changed && repeats_a_route(&kept, &simple)))
            route_copy(network_add(&kept), &simple);
    }
    while (today && kept.count > problem->limits.routes)
        network_remove(&kept, least_useful(&kept));
    adaptation->dropped = start->count - kept.count;
    network_free(start);
    *start = compact_copy(&kept);
    network_free(&kept);
    return start->count <= problem->limits.routes ||
           fail_at(error, path, 0, "has %d routes, more than `routes` %d", start->count,
                   problem->limits.routes);
}
