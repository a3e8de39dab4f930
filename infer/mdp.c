#include "infer/mdp.h"

#include <string.h>

#include "base/memory.h"

int route_room(const Problem *problem) {
    return min_int(problem->limits.max_stops, problem->city->stops);
}

bool route_can_start(const Problem *problem, int from, int to) {
    const City *city = problem->city;
    int stops = city->path_stops[city_at(city, from, to)];
    return stops >= 2 && stops <= problem->limits.max_stops && city->terminal[from] &&
           city->terminal[to];
}

void route_start(Route *route, const City *city, int from, int to) {
    route->length = city_path(city, from, to, route->stops);
}

/* Adds the stops that follow `from` in the tree of shortest paths from the route's end. */
static void branch(Extensions *found, const City *city, const bool *on_route, Stop end,
                   Extension from, int from_index) {
    const Stop *before = city->before + city_at(city, end, 0);
    for (int i = city->first_neighbour[from.stop]; i < city->first_neighbour[from.stop + 1]; i++) {
        Stop next = city->neighbours[i];
        if (before[next] != from.stop || on_route[next])
            continue;
        found->allowed[found->count] = city->terminal[next];
        found->list[found->count++] = (Extension){.stop = next,
                                                  .first = (Stop)(from.stops ? from.first : next),
                                                  .parent = from_index,
                                                  .stops = from.stops + 1,
                                                  .at_front = from.at_front};
    }
}

Extensions list_extensions(const Problem *problem, const Route *route, Arena *arena) {
    const City *city = problem->city;
    int room = problem->limits.max_stops - route->length;
    if (room <= 0)
        return (Extensions){0};
    Extensions found = {.list = TAKE(arena, Extension, 2 * city->stops)};
    found.allowed = TAKE(arena, uint8_t, 2 * city->stops);
    bool *on_route = memset(TAKE(arena, bool, city->stops), 0, (size_t)city->stops);
    for (int i = 0; i < route->length; i++)
        on_route[route->stops[i]] = true;

    for (int at_front = 0; at_front < 2; at_front++) {
        Stop end = route_end(route, at_front);
        int next = found.count;
        branch(&found, city, on_route, end, (Extension){.stop = end, .at_front = at_front}, -1);
        for (; next < found.count && found.list[next].stops < room; next++)
            branch(&found, city, on_route, end, found.list[next], next);
    }
    return memchr(found.allowed, 1, (size_t)found.count) ? found : (Extensions){0};
}

void route_extend(Route *route, const Extensions *extensions, int chosen) {
    const Extension *whole = &extensions->list[chosen];
    if (whole->at_front)
        memmove(route->stops + whole->stops, route->stops, (size_t)route->length * sizeof(Stop));
    for (int at = chosen; at >= 0; at = extensions->list[at].parent) {
        int depth = extensions->list[at].stops;
        int place = whole->at_front ? whole->stops - depth : route->length + depth - 1;
        route->stops[place] = extensions->list[at].stop;
    }
    route->length += whole->stops;
}
