#include "datasets/import/map/polyline.h"

double nearest_share(Point a, Point b, Point point) {
    double along = (point.x - a.x) * (b.x - a.x) + (point.y - a.y) * (b.y - a.y);
    double squared = squared_distance(a, b);
    return along <= 0 ? 0 : along >= squared ? 1 : along / squared;
}

/* -1 if all between the two are within the tolerance. */
static int farthest_between(const Point *points, int first, int last, double tolerance) {
    Point a = points[first], b = points[last];
    double most = tolerance * tolerance;
    int farthest = -1;
    for (int i = first + 1; i < last; i++) {
        double away =
            squared_distance(points[i], point_between(a, b, nearest_share(a, b, points[i])));
        if (away > most) {
            most = away;
            farthest = i;
        }
    }
    return farthest;
}

void add_simplified(Shape *shape, Map map, const Point *metres, int count, double tolerance) {
    Integers pending = {0};
    APPEND(pending, count - 1);
    APPEND(shape->points, map_position(map, metres[0]));
    for (int first = 0; pending.count > 0;) {
        int last = pending.items[pending.count - 1];
        int farthest = farthest_between(metres, first, last, tolerance);
        if (farthest >= 0) {
            APPEND(pending, farthest);
        } else {
            APPEND(shape->points, map_position(map, metres[last]));
            first = last;
            pending.count--;
        }
    }
    APPEND(shape->ends, shape->points.count);
    free(pending.items);
}
