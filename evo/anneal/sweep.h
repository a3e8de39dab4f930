/* A sweep visits each route of a chain's network once, alone and with one partner.
 *
 * A visit needs all the other routes in the evaluator. To have that for every route in turn, a
 * sweep halves the routes again and again, adding one half before it descends into the other. Each
 * route is so added about log2(routes) times, and nothing is ever taken out. */
#pragma once

#include "evo/anneal/chain.h"

/* Visits each of these routes, or all if `routes` is NULL. It ends early if the stage does. */
void chain_sweep(Chain *chain, const int *routes, int count);

/* Sweeps until the stage is over. */
void chain_finish_stage(Chain *chain);
