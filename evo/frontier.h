/* The feasible networks that no other beats on both trip time and route time. To bound their
 * number, route times fall into bands, and each band keeps only its quickest network. */
#pragma once

#include "evo/goal.h"

typedef struct {
    Standing standing;
    Network network;
} Entry;

typedef struct {
    double band; /* its width, as a share of its route time */
    int count, capacity;
    Entry *entries; /* by rising route time, and so by falling trip time */
} Frontier;

void frontier_free(Frontier *frontier);
void frontier_offer(Frontier *frontier, const Network *network, const Standing *standing);

/* The last entry with at most this route time, or -1. */
int frontier_find(const Frontier *frontier, double route_minutes);
