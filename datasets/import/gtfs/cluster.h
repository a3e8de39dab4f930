/* Groups a feed's stops into the places between which a network is planned. */
#pragma once

#include "datasets/import/graph.h"

/* Each point stays with the one that `cluster` names. Beyond that the closest pairs join first,
 * such as the two sides of a street, so long as no cluster becomes wider than `width`. Renumbers
 * `cluster` from 0 in order of appearance and returns the count. */
int cluster_points(const Point *metres, int count, double width, int *cluster);
