/* Disjoint sets of stops, for questions of what is connected to what. */
#pragma once

#include "transit/model/network.h"

/* Puts each stop in a group of its own. */
static inline void groups_reset(int *parent, int stops) {
    for (int stop = 0; stop < stops; stop++)
        parent[stop] = stop;
}

/* The stop that stands for this one's group. */
static inline int groups_find(int *parent, int stop) {
    for (; parent[stop] != stop; stop = parent[stop])
        parent[stop] = parent[parent[stop]];
    return stop;
}

/* False if the two were in one group already. */
static inline bool groups_join(int *parent, int a, int b) {
    a = groups_find(parent, a);
    b = groups_find(parent, b);
    parent[a] = b;
    return a != b;
}

/* Joins the stops of each route. */
static inline void groups_join_routes(int *parent, const Network *network) {
    for (int r = 0; r < network->count; r++)
        for (int i = 1; i < network->routes[r].length; i++)
            groups_join(parent, network->routes[r].stops[0], network->routes[r].stops[i]);
}

/* A group for each set of stops that links connect. The city need not be finished. */
static inline void groups_of_links(int *parent, const City *city) {
    groups_reset(parent, city->stops);
    for (int a = 0; a < city->stops; a++)
        for (int b = 0; b < a; b++)
            if (city->link[city_at(city, a, b)] != NO_WAY)
                groups_join(parent, a, b);
}
