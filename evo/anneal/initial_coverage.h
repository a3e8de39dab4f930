/* Serves the last stops of a large city, which random moves seldom hit upon. */
#pragma once

#include "base/rng.h"
#include "transit/model/problem.h"

/* Extends routes to the stops that have demand and no route. If some are still left, it gives up
 * routes that alone serve few stops for ones that go from each unserved stop to the nearest. */
void cover_unserved_stops(const Problem *problem, Network *network, Rng *rng);
