/* The paper's section 6.1.1. Where a zone has many road points, an even sample stands for them. */
#pragma once

#include "datasets/import/roads/roads.h"

/* For each pair, to be freed: the median drive from the road points of one zone to those of the
 * other, in the longer direction. NAN if either zone has no road. */
double *road_distances(const Roads *roads, const Areas *areas, const Arcs *pairs);
