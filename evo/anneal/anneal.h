/* The search: the stages by which the annealer reaches a goal. */
#pragma once

#include "evo/anneal/annealer.h"

/* Spends that share of the budget on the annealer's goal. */
void anneal(Annealer *annealer, double share);
