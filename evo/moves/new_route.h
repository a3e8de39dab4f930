/* Routes from nothing, without a policy. */
#pragma once

#include "evo/moves/route_builder.h"

/* Adds, of so many random shortest paths, that which serves the most stops that no route does. It
 * may be too short. Fails, as bad input, if no route between two terminals fits the limits. */
bool add_covering_route(const Problem *problem, Network *network, int paths, Rng *rng,
                        Error *error);
