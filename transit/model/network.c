#include "transit/model/network.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/rng.h"

/* The stops follow the routes in one block, so routes may trade places freely. */
Network network_new(int capacity, int room) {
    Route *routes = allocate((size_t)capacity, sizeof(Route) + (size_t)room * sizeof(Stop));
    for (int r = 0; r < capacity; r++)
        routes[r].stops = (Stop *)(routes + capacity) + (size_t)r * (size_t)room;
    return (Network){.capacity = capacity, .room = room, .routes = routes};
}

void network_free(Network *network) {
    free(network->routes);
    *network = (Network){0};
}

void network_copy(Network *to, const Network *from) {
    to->count = from->count;
    for (int r = 0; r < from->count; r++)
        route_copy(&to->routes[r], &from->routes[r]);
}

void route_copy(Route *to, const Route *from) {
    to->length = from->length;
    to->one_way = from->one_way;
    to->headway = from->headway;
    to->given = from->given;
    memmove(to->stops, from->stops, (size_t)from->length * sizeof(Stop));
}

Route *network_add(Network *network) {
    Route *route = &network->routes[network->count++];
    *route = (Route){.stops = route->stops};
    return route;
}

void network_remove(Network *network, int route) {
    Route removed = network->routes[route];
    network->routes[route] = network->routes[--network->count];
    network->routes[network->count] = removed;
}

uint64_t route_hash(const Route *route) {
    uint64_t forward = scramble(route->one_way + 2U * route->given), backward = forward;
    for (int i = 0; i < route->length; i++) {
        forward = scramble(forward + (uint64_t)route->stops[i]);
        backward = scramble(backward + (uint64_t)route->stops[route->length - 1 - i]);
    }
    return route->one_way || forward < backward ? forward : backward;
}

uint64_t network_hash(const Network *network) {
    uint64_t sum = 0;
    for (int r = 0; r < network->count; r++)
        sum += scramble(route_hash(&network->routes[r]) + network->routes[r].headway);
    return sum;
}

bool routes_equal(const Route *a, const Route *b) {
    if (a->length != b->length || a->given != b->given)
        return false;
    int same = 0, mirrored = 0;
    while (same < a->length && a->stops[same] == b->stops[same])
        same++;
    while (mirrored < a->length && a->stops[mirrored] == b->stops[a->length - 1 - mirrored])
        mirrored++;
    return same == a->length || mirrored == a->length;
}

void route_reverse(Route *route) {
    for (int i = 0, j = route->length - 1; i < j; i++, j--) {
        Stop stop = route->stops[i];
        route->stops[i] = route->stops[j];
        route->stops[j] = stop;
    }
}

int route_place(const Route *route, int stop) {
    for (int i = 0; i < route->length; i++)
        if (route->stops[i] == stop)
            return i;
    return -1;
}

Ticks route_ticks(const Route *route, const City *city) {
    Ticks ticks = 0;
    for (int i = 1; i < route->length; i++)
        ticks += city_hop(city, route->stops[i - 1], route->stops[i]);
    return ticks;
}

double network_route_minutes(const Network *network, const City *city) {
    double ticks = 0;
    for (int r = 0; r < network->count; r++) {
        const Route *route = &network->routes[r];
        ticks += (double)route_ticks(route, city) * (route->one_way ? 0.5 : 1);
    }
    return ticks / TICKS_PER_MINUTE;
}
