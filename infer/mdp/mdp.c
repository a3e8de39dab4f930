#include "infer/mdp/mdp.h"

#include <string.h>

#include "base/memory.h"

int route_room(const Problem *problem) {
    return min_int(problem->limits.max_stops, problem->city->stops);
}

static bool *stops_of(const Route *route, const City *city, Arena *arena) {
    bool *on_route = TAKE_ZEROS(arena, bool, city->stops);
    for (int i = 0; i < route->length; i++)
        on_route[route->stops[i]] = true;
    return on_route;
}

/* Whether `room` more stops can lead from an open end to a terminal, by links that are themselves
 * shortest paths, and so extensions. Marks the stops that it searches as taken. */
static bool can_close(const City *city, int end, int room, bool *taken, Arena *arena) {
    Stop *queue = TAKE(arena, Stop, city->stops);
    int next = 0, queued = 1;
    queue[0] = (Stop)end;
    for (int depth = 0; depth < room && next < queued; depth++)
        for (int level_end = queued; next < level_end; next++) {
            int from = queue[next];
            for (int i = city->first_neighbour[from]; i < city->first_neighbour[from + 1]; i++) {
                Stop to = city->neighbours[i];
                if (taken[to] || city->before[city_at(city, from, to)] != from)
                    continue;
                if (city->terminal[to])
                    return true;
                taken[to] = true;
                queue[queued++] = to;
            }
        }
    return false;
}

/* Whether a route may grow from `from` along the shortest path to `to`, which is no terminal. */
static bool can_leave_open(const Problem *problem, const Route *route, int from, int to,
                           Arena *arena) {
    const City *city = problem->city;
    ArenaMark mark = arena_mark(arena);
    bool *taken = stops_of(route, city, arena);
    int room = problem->limits.max_stops - route->length;
    for (int stop = to; stop != from; stop = city->before[city_at(city, from, stop)], room--)
        taken[stop] = true;
    bool can = can_close(city, to, room, taken, arena);
    arena_rewind(arena, mark);
    return can;
}

bool route_can_start(const Problem *problem, int from, int to, Arena *arena) {
    const City *city = problem->city;
    int stops = city->path_stops[city_at(city, from, to)];
    if (stops < 2 || stops > problem->limits.max_stops)
        return false;
    if (city->terminal[from] == city->terminal[to])
        return city->terminal[from];
    Stop terminal = (Stop)(city->terminal[from] ? from : to);
    return can_leave_open(problem, &(Route){.length = 1, .stops = &terminal}, terminal,
                          from + to - terminal, arena);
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
        found->list[found->count] = (Extension){.stop = next,
                                                .first = (Stop)(from.stops ? from.first : next),
                                                .parent = from_index,
                                                .stops = from.stops + 1,
                                                .at_front = from.at_front};
        found->count += (before[next] == from.stop) & !on_route[next]; /* too random for a branch */
    }
}

Extensions list_extensions(const Problem *problem, const Route *route, Arena *arena) {
    const City *city = problem->city;
    int room = problem->limits.max_stops - route->length;
    if (room <= 0)
        return (Extensions){0};
    Extensions found = {.list = TAKE(arena, Extension, 2 * city->stops)};
    found.allowed = TAKE(arena, uint8_t, 2 * city->stops);
    const bool *on_route = stops_of(route, city, arena);

    for (int at_front = 0; at_front < 2; at_front++) {
        Stop end = route_end(route, at_front);
        if (!city->terminal[route_end(route, !at_front)])
            continue;
        int next = found.count;
        branch(&found, city, on_route, end, (Extension){.stop = end, .at_front = at_front}, -1);
        for (; next < found.count; next++) {
            Stop stop = found.list[next].stop;
            found.allowed[next] =
                city->terminal[stop] || can_leave_open(problem, route, end, stop, arena);
            if (found.list[next].stops < room)
                branch(&found, city, on_route, end, found.list[next], next);
        }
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
