/* The part of a road network that can be travelled throughout. */
#pragma once

#include "datasets/import/graph.h"

/* The largest set of points, among those around a few seeds, that can all reach each other. The
 * rest are fragments and one-way stubs cut off by the edge of the map. */
Integers main_network(int points, const Arcs *arcs);
