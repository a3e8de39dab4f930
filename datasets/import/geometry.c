#include "datasets/import/geometry.h"

static const double METRES_PER_DEGREE = 111195; /* on a sphere of the earth's mean radius */

static double metres_per_degree_east(Map map) {
    return METRES_PER_DEGREE * cos(map.origin.y * M_PI / 180);
}

/* Longitudes are taken from the first, in case the city straddles the 180th meridian. */
Map map_around(const Point *degrees, int count) {
    Point sum = {0};
    for (int i = 0; i < count; i++)
        sum = (Point){sum.x + remainder(degrees[i].x - degrees[0].x, 360), sum.y + degrees[i].y};
    return (Map){true, {degrees[0].x + sum.x / count, sum.y / count}};
}

Point map_metres(Map map, Point position) {
    if (!map.geographic)
        return position;
    return (Point){remainder(position.x - map.origin.x, 360) * metres_per_degree_east(map),
                   (position.y - map.origin.y) * METRES_PER_DEGREE};
}

/* Seven decimals of a degree are a centimetre. */
Point map_position(Map map, Point metres) {
    if (!map.geographic)
        return metres;
    double x = remainder(map.origin.x + metres.x / metres_per_degree_east(map), 360);
    double y = map.origin.y + metres.y / METRES_PER_DEGREE;
    return (Point){round(x * 1e7) / 1e7, round(y * 1e7) / 1e7};
}

double metres_between_degrees(Point a, Point b) {
    Map map = {true, {a.x, (a.y + b.y) / 2}};
    return distance(map_metres(map, a), map_metres(map, b));
}

Box box_around(const Point *points, int count) {
    Box box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (int i = 0; i < count; i++) {
        box.low = (Point){fmin(box.low.x, points[i].x), fmin(box.low.y, points[i].y)};
        box.high = (Point){fmax(box.high.x, points[i].x), fmax(box.high.y, points[i].y)};
    }
    return box;
}

Shape shape_copy(const Shape *shape) {
    Shape copy = {.dimension = shape->dimension, .centre = shape->centre};
    for (int i = 0; i < shape->points.count; i++)
        APPEND(copy.points, shape->points.items[i]);
    for (int i = 0; i < shape->ends.count; i++)
        APPEND(copy.ends, shape->ends.items[i]);
    return copy;
}

void shape_free(Shape *shape) {
    free(shape->points.items);
    free(shape->ends.items);
    *shape = (Shape){0};
}

static double squared_distance_to_edge(Point point, Point a, Point b) {
    double along = (point.x - a.x) * (b.x - a.x) + (point.y - a.y) * (b.y - a.y);
    double whole = squared_distance(a, b);
    double share = along <= 0 ? 0 : along >= whole ? 1 : along / whole;
    return squared_distance(point, (Point){a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)});
}

/* A ray from inside crosses the rings an odd number of times, holes included. */
double shape_distance(const Shape *polygon, Point point) {
    const Point *points = polygon->points.items;
    double least = INFINITY;
    bool inside = false;
    for (int ring = 0, at = 0; ring < polygon->ends.count; ring++) {
        int end = polygon->ends.items[ring];
        for (int before = end - 1; at < end; before = at++) {
            Point a = points[before], b = points[at];
            if ((a.y > point.y) != (b.y > point.y))
                inside ^= point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x);
            double squared = squared_distance_to_edge(point, a, b);
            least = squared < least ? squared : least;
        }
    }
    return inside ? 0 : sqrt(least);
}

/* The circle is a little too large, so that rounding cannot let in some of a grid's diagonals. */
static bool lies_between(Point point, Point a, Point b) {
    double to_a = squared_distance(point, a), to_b = squared_distance(point, b);
    double whole = squared_distance(a, b);
    return to_a < whole && to_b < whole && to_a + to_b < 1.04 * whole;
}

/* The few points that hid others from `a` hide nearly all the rest, so they are tried first. */
static bool is_hidden(const Point *points, int count, int a, int b, Integers *screens) {
    for (int i = 0; i < screens->count; i++)
        if (lies_between(points[screens->items[i]], points[a], points[b]))
            return true;
    int nearest = -1;
    for (int i = 0; i < count; i++)
        if (lies_between(points[i], points[a], points[b]) &&
            (nearest < 0 ||
             squared_distance(points[i], points[a]) < squared_distance(points[nearest], points[a])))
            nearest = i;
    if (nearest >= 0)
        APPEND(*screens, nearest);
    return nearest >= 0;
}

/* Of several points in one place, the first stands for all. */
static int first_in_its_place(const Point *points, int point) {
    int first = 0;
    while (first < point && squared_distance(points[first], points[point]) > 0)
        first++;
    return first;
}

Arcs neighbouring_points(const Point *points, int count) {
    Arcs pairs = {0};
    Integers screens = {0};
    int *first = NEW(int, count);
    for (int a = 0; a < count; a++) {
        first[a] = first_in_its_place(points, a);
        if (first[a] != a)
            APPEND(pairs, (Arc){first[a], a, 0});
        screens.count = 0;
        for (int b = 0; first[a] == a && b < a; b++)
            if (first[b] == b && !is_hidden(points, count, a, b, &screens))
                APPEND(pairs, (Arc){b, a, distance(points[a], points[b])});
    }
    free(first);
    free(screens.items);
    return pairs;
}
