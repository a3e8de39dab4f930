/* The ground that each stop serves: a polygon, or what is nearest to its centre. */
#pragma once

#include "datasets/import/geometry.h"

/* All in metres on `map`. It owns its arrays, each of `count` items. */
typedef struct {
    Map map;
    int count;
    Point *centres;
    double *reach;   /* how far outside its polygon, or from its centre, an area extends */
    Shape *polygons; /* NULL, as are the boxes, if the areas are points */
    Box *boxes;
} Areas;

/* The area that a point on the map is in or is nearest to, or -1 if that one does not reach it. */
int areas_find(const Areas *areas, Point metres);

void areas_free(Areas *areas);
