/* A stage of annealing on parallel chains, as rounds of sweeps after which they meet. */
#pragma once

#include "evo/anneal/annealer.h"

/* Spends that share of the budget, starting from the network that each chain holds. */
void run_stage(Annealer *annealer, Stage stage, double share);
