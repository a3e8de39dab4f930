/* The shaped cost, by which single routes are rewarded: an estimate of what a network will cost,
 * which holds while it is unfinished too. */
#pragma once

#include "infer/prices.h"

/* Lower is better, in the unit of Prices. The arena is for scratch. */
double shaped_cost(const Problem *problem, const Profile *profile, Prices prices,
                   const Network *network, const Outcome *outcome, Arena *arena);
