/* Finds the points near a place. */
#pragma once

#include "datasets/import/geometry.h"

typedef struct {
    Point point;
    int number;
} IndexedPoint;

/* Add the points, and then sort them. All zeros is empty; release one with free(index.items). */
typedef LIST(IndexedPoint) PointIndex;

void point_index_sort(PointIndex *index);

/* Replaces `found` with an arc for each point within `reach`: to its number, with its distance.
 * Returns the place in `found` of the nearest, or -1 if there is none. */
int point_index_near(const PointIndex *index, Point place, double reach, Arcs *found);
