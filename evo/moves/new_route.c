#include "evo/moves/new_route.h"

#include "base/memory.h"

static void mark_served(const Network *network, bool *served) {
    for (const Route *route = network->routes; route != network_end(network); route++)
        for (int i = 0; i < route->length; i++)
            served[route->stops[i]] = true;
}

/* Likelier a terminal that is not served yet. */
static int random_stop(const City *city, const bool *served, Rng *rng) {
    int stop = quick_below(rng, city->stops);
    for (int tries = 0; tries < 8 && (served[stop] || !city->terminal[stop]); tries++)
        stop = quick_below(rng, city->stops);
    return stop;
}

/* Breadth first, so by the fewest stops. False if no other terminal is within the limit. */
static bool to_nearest_terminal(const Problem *problem, int from, Route *route) {
    const City *city = problem->city;
    Stop queue[MAX_CITY_STOPS], before[MAX_CITY_STOPS];
    int16_t stops[MAX_CITY_STOPS] = {0};
    queue[0] = before[from] = (Stop)from;
    stops[from] = 1;
    for (int next = 0, queued = 1; next < queued; next++) {
        Stop stop = queue[next];
        if (stops[stop] > problem->limits.max_stops)
            break;
        if (next > 0 && city->terminal[stop]) {
            route->length = stops[stop];
            for (int i = 0; i < route->length; i++, stop = before[stop])
                route->stops[i] = stop;
            return true;
        }
        for (int i = city->first_neighbour[stop]; i < city->first_neighbour[stop + 1]; i++) {
            Stop to = city->neighbours[i];
            if (stops[to])
                continue;
            stops[to] = (int16_t)(stops[stop] + 1);
            before[to] = stop;
            queue[queued++] = to;
        }
    }
    return false;
}

/* For a city with so few terminals that random paths miss them. */
static bool between_terminals(const Problem *problem, Route *route, Rng *rng, Error *error) {
    const City *city = problem->city;
    for (int i = 0, first = quick_below(rng, city->stops); i < city->stops; i++) {
        int from = (first + i) % city->stops;
        if (city->terminal[from] && to_nearest_terminal(problem, from, route))
            return true;
    }
    return fail_input(error, "no route between two terminals fits `max_stops` %d",
                      problem->limits.max_stops);
}

bool add_covering_route(const Problem *problem, Network *network, int paths, Rng *rng,
                        Error *error) {
    bool served[MAX_CITY_STOPS] = {false};
    mark_served(&problem->fixed, served);
    mark_served(network, served);
    Route *route = network_add(network);
    int most = -1;
    for (int path = 0; path < paths; path++) {
        RouteBuilder builder;
        route_builder_begin(&builder, problem, rng);
        builder_add(&builder, random_stop(problem->city, served, rng));
        builder_drive(&builder, random_stop(problem->city, served, rng));
        if (!builder_repair(&builder, &(Route){0}))
            continue;
        int gained = 0;
        for (int i = 0; i < builder.length; i++)
            gained += !served[builder.stops[i]];
        if (gained > most)
            builder_write(&builder, route);
        most = max_int(most, gained);
    }
    return most >= 0 || between_terminals(problem, route, rng, error);
}
