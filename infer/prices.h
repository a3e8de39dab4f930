/* What the parts of an unfinished network are worth. The savings policy's inputs and its rewards
 * are both in these prices, so one set of weights serves any city, limits and alpha. */
#pragma once

#include "infer/profile.h"

/* The groups of stops that a network and the fixed routes connect. */
typedef struct {
    int *group, *sizes; /* a stop that stands for each one's group, and by that stop its size */
    int joins;          /* still needed for all stops with demand to be in one group */
} Coverage;

Coverage find_coverage(const Problem *problem, const Profile *profile, const Network *network,
                       Arena *arena);

/* For the next route of a network that has so many, and so many joins to make. */
Prices find_prices(const Problem *problem, const Profile *profile, int routes, int joins);
