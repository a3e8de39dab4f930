/* Places on the globe, and the flat map in metres on which an import measures them. */
#pragma once

#include <math.h>

#include "datasets/import/graph.h"

/* A map that is true around its origin. All zeros is for positions that are metres already. */
typedef struct {
    bool geographic;
    Point origin; /* in degrees */
} Map;

Map map_around(const Point *degrees, int count);
Point map_metres(Map map, Point position);
Point map_position(Map map, Point metres);

double metres_between_degrees(Point a, Point b);

static inline bool on_the_globe(Point degrees) {
    return fabs(degrees.x) <= 180 && fabs(degrees.y) <= 90;
}

static inline double squared_distance(Point a, Point b) {
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

static inline double distance(Point a, Point b) {
    return sqrt(squared_distance(a, b));
}

typedef struct {
    Point low, high;
} Box;

Box box_around(const Point *points, int count);

static inline bool box_is_near(Box box, Point point, double reach) {
    return point.x >= box.low.x - reach && point.x <= box.high.x + reach &&
           point.y >= box.low.y - reach && point.y <= box.high.y + reach;
}

/* Points, lines or the closed rings of polygons, one part after another. All zeros is empty. */
typedef struct {
    int dimension; /* 0, 1 or 2 */
    LIST(Point) points;
    Integers ends; /* of each part, in points */
    Point centre;
} Shape;

Shape shape_copy(const Shape *shape);
void shape_free(Shape *shape);

/* From a polygon: 0 inside it. */
double shape_distance(const Shape *polygon, Point point);

/* The Gabriel graph: each pair of points, once, with no third in the circle between them. It
 * connects them all, and gives a square grid four neighbours and a hexagonal one six. */
Arcs neighbouring_points(const Point *points, int count);
