#include "test/support/cities.h"

#include <stdlib.h>

#include "test/support/testing.h"

City *finished(City *city) {
    Error error;
    assert_ok(city_finish(city, &error), &error);
    return city;
}

City *line_city(int stops, double minutes) {
    City *city = city_new(stops);
    city->position_kind = POSITIONS_PLANE;
    for (int from = 0; from < stops; from++) {
        city->positions[from] = (Point){from, 0};
        if (from > 0)
            city_add_link(city, from - 1, from, to_ticks(minutes));
        for (int to = 0; to < stops; to++)
            city->demand[city_at(city, from, to)] = from != to;
    }
    return finished(city);
}

City *random_city(int stops, Ticks unit, Rng *rng) {
    City *city = city_new(stops);
    int most_units = (int)(to_ticks(10) / unit);
    for (int from = 0; from < stops; from++) {
        for (int i = 0; from > 0 && i < 2; i++) {
            int to = rng_below(rng, from);
            city_add_link(city, from, to, unit * (1 + rng_below(rng, most_units)));
        }
        for (int to = 0; to < stops; to++)
            if (to != from && (to == 0 || rng_below(rng, 5) > 0))
                city->demand[city_at(city, from, to)] = rng_between(rng, 1, 100);
    }
    return finished(city);
}

/* Adds a neighbour of the last stop that is not yet on the route, if there is one. */
static bool extend_at_random(Route *route, const City *city, Rng *rng) {
    int last = route->stops[route->length - 1], choices = 0;
    for (int arc = city->first_neighbour[last]; arc < city->first_neighbour[last + 1]; arc++)
        if (!route_visits(route, city->neighbours[arc]) && rng_below(rng, ++choices) == 0)
            route->stops[route->length] = city->neighbours[arc];
    route->length += choices > 0;
    return choices > 0;
}

static bool try_route(Route *route, const City *city, Limits limits, Rng *rng) {
    int length = limits.min_stops + rng_below(rng, limits.max_stops - limits.min_stops + 1);
    route->length = 1;
    route->stops[0] = (Stop)rng_below(rng, city->stops);
    for (int end = 0; end < 2; end++) {
        while (route->length < length && extend_at_random(route, city, rng))
            continue;
        route_reverse(route);
    }
    return route->length >= limits.min_stops && city->terminal[route->stops[0]] &&
           city->terminal[route->stops[route->length - 1]];
}

Network random_network(const City *city, Limits limits, Rng *rng) {
    Network network = network_new(limits.routes, limits.max_stops);
    while (network.count < limits.routes) {
        Route *route = network_add(&network);
        for (int tries = 0; !try_route(route, city, limits, rng); tries++)
            if (tries == 100000)
                fail_msg("found no route of %d to %d stops", limits.min_stops, limits.max_stops);
    }
    return network;
}

Network network_of(const char *text) {
    Network network = network_new(16, 32);
    for (char *rest = (char *)text; *rest;) {
        assert_true(network.count < network.capacity);
        Route *route = network_add(&network);
        do {
            assert_true(route->length < network.room);
            route->stops[route->length++] = (Stop)strtol(rest, &rest, 10);
            route->one_way |= *rest == '>';
        } while (*rest && *rest++ != ' ');
    }
    return network;
}
