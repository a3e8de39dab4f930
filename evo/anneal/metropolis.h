/* Metropolis steps: propose a move, and accept or reject it. */
#pragma once

#include "evo/anneal/chain.h"

/* Takes a batch of steps on one route or two, with all the others in the evaluator. */
void chain_visit(Chain *chain, const int *routes, int count);
