/* Figures that no feasible network can go below. They are simple, and so not tight. */
#pragma once

#include "transit/model/problem.h"

/* The trip time, the route time, and the cost of a network that had both. */
Outcome lower_bounds(const Problem *problem);
