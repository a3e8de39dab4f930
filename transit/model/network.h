/* Routes and networks of routes. */
#pragma once

#include "transit/model/city.h"

typedef struct {
    int length;
    bool one_way; /* only routes that users give us are */
    /* Only a search for a service uses these two, as evo/moves/lines.h says. */
    uint8_t headway;
    uint16_t given;
    Stop *stops; /* room for the network's `room` */
} Route;

typedef struct {
    int count;
    int capacity, room; /* routes, and stops on each, that fit */
    Route *routes;      /* [capacity]; those past `count` have storage too */
} Network;

/* An empty network. */
Network network_new(int capacity, int room);
void network_free(Network *network); /* all zeros is fine too */

/* Past the last route. A network of all zeros has no array, and C forbids even adding 0 to NULL. */
static inline const Route *network_end(const Network *network) {
    return network->count ? network->routes + network->count : network->routes;
}

/* `to` must be large enough. */
void network_copy(Network *to, const Network *from);
void route_copy(Route *to, const Route *from);

/* Appends an empty two-way route and returns it. */
Route *network_add(Network *network);

/* The last route takes the removed one's place. */
void network_remove(Network *network, int route);

/* The same for networks that differ only in the order of routes or the direction of two-way ones.
 */
uint64_t network_hash(const Network *network);

/* Of all but the headway. */
uint64_t route_hash(const Route *route);

/* Of two-way routes, in either direction and whatever their headways. */
bool routes_equal(const Route *a, const Route *b);

static inline bool routes_run_alike(const Route *a, const Route *b) {
    return a->headway == b->headway && routes_equal(a, b);
}

void route_reverse(Route *route);

/* The first place on the route of `stop`, or -1. */
int route_place(const Route *route, int stop);

static inline bool route_visits(const Route *route, int stop) {
    return route_place(route, stop) >= 0;
}

/* From end to end, once. */
Ticks route_ticks(const Route *route, const City *city);

/* The sum over routes, one way. A one-way route counts half, as it is driven half as far. */
double network_route_minutes(const Network *network, const City *city);
