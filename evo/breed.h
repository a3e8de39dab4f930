/* For a city so small that annealing freezes long before the time is up: a population of annealed
 * networks, whose children take the best routes of two parents and are annealed in their turn. */
#pragma once

#include "evo/team.h"

bool time_to_breed(const Team *team, double share);

/* Spends that share of the budget. The first networks get this cooling, and children its end. */
void breed(Team *team, Stage cooling, double share);

/* Gives the chain a child of the two. Its thermostat's weights say what a route is worth. */
void cross_networks(Chain *chain, const Network *a, const Network *b);
