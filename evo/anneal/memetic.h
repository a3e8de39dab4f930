/* Memetic search, for a city so small that annealing freezes long before the time is up: a
 * population of annealed networks, whose children take the best routes of two parents and are
 * annealed in their turn. */
#pragma once

#include "evo/anneal/annealer.h"

/* Spends that share of the budget. The founders get this cooling, and children its end. */
void memetic_search(Annealer *annealer, Stage cooling, double share);

/* Gives the chain a child of the two. The weights of its stage say what a route is worth. */
void cross_networks(Chain *chain, const Network *a, const Network *b);
