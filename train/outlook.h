/* The reward for one route: how good a network looks that may still be unfinished. */
#pragma once

#include "infer/prices.h"

/* Lower is better, in the unit of Prices. The arena is for scratch. */
double outlook(const Problem *problem, const Profile *profile, Prices prices,
               const Network *network, const Outcome *outcome, Arena *arena);
