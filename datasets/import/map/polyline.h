/* Lines of points on an import's flat map, on their way to the city's. */
#pragma once

#include "datasets/import/geometry.h"

typedef LIST(Point) Polyline;

static inline Point point_between(Point a, Point b, double share) {
    return (Point){a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)};
}

/* The share of the way from `a` to `b` that is nearest to the point. */
double nearest_share(Point a, Point b, Point point);

/* Adds a part to the shape, as positions, without the points that move it by less than
 * `tolerance` metres (Douglas and Peucker's method). `count` is at least 2. */
void add_simplified(Shape *shape, Map map, const Point *metres, int count, double tolerance);
