#include "datasets/import/map/trace.h"

static const double FARTHEST_METRES = 300; /* from a stop to a shape that serves it */
static const double TOLERANCE_METRES = 3;
static const double LONGEST_DETOUR = 6, DETOUR_METRES = 3000; /* beyond that, a mismatch */
enum { MOST_PAIRINGS = 20000000 };                            /* of a stop and a segment */

static Point point_along(const Polyline *line, double along) {
    int segment = min_int((int)along, line->count - 2);
    return point_between(line->items[segment], line->items[segment + 1], along - segment);
}

/* Fills in how many segments along the line each stop is. A line may pass a stop twice, so this is
 * the placing in order with the least distance in all, by dynamic programming. */
static void place_stops(const Polyline *line, const Polyline *stops, double *along) {
    int segments = line->count - 1;
    const Point *points = line->items;
    double *costs = NEW(double, segments);
    int *earlier = NEW(int, (size_t)segments *(size_t)stops->count);
    for (int i = 0; i < stops->count; i++) {
        double least = INFINITY;
        for (int s = 0, best = 0; s < segments; s++) {
            if (costs[s] < least) {
                least = costs[s];
                best = s;
            }
            double share = nearest_share(points[s], points[s + 1], stops->items[i]);
            costs[s] = least + distance(stops->items[i], point_along(line, s + share));
            earlier[i * segments + s] = best;
        }
    }
    int s = 0;
    for (int other = 1; other < segments; other++)
        s = costs[other] < costs[s] ? other : s;
    for (int i = stops->count - 1; i >= 0; s = earlier[i-- * segments + s])
        along[i] = s + nearest_share(points[s], points[s + 1], stops->items[i]);
    free(costs);
    free(earlier);
}

/* Empty unless that stretch of the line is a likely way between the two ends. */
static Shape cut(const Polyline *line, Map map, const double along[2], const Point ends[2]) {
    Polyline part = {0};
    APPEND(part, point_along(line, along[0]));
    for (int at = (int)along[0] + 1; at < along[1]; at++)
        APPEND(part, line->items[at]);
    APPEND(part, point_along(line, along[1]));
    double metres = 0;
    for (int i = 1; i < part.count; i++)
        metres += distance(part.items[i - 1], part.items[i]);
    Shape shape = {0};
    if (along[1] > along[0] && distance(part.items[0], ends[0]) <= FARTHEST_METRES &&
        distance(part.items[part.count - 1], ends[1]) <= FARTHEST_METRES &&
        metres <= LONGEST_DETOUR * distance(ends[0], ends[1]) + DETOUR_METRES)
        add_simplified(&shape, map, part.items, part.count, TOLERANCE_METRES);
    free(part.items);
    return shape;
}

static void trace_pattern(Import *import, Map map, const FeedShapes *shapes,
                          const FeedPattern *pattern, const int *stop_of) {
    MapKind kind = pattern->fixed ? MAP_TRACK : MAP_LINK;
    Integers calls = {0};
    Polyline stops = {0};
    bool wanted = false;
    for (int i = 0, last = -1; i < pattern->calls.count; i++) {
        int stop = stop_of[pattern->calls.items[i].stop];
        if (stop < 0 || stop == last)
            continue;
        wanted |= last >= 0 && !city_map_way(&import->map, kind, last, stop);
        APPEND(calls, last = stop);
        APPEND(stops, map_metres(map, import->city->positions[stop]));
    }
    Polyline line = feed_shape_on(shapes, wanted ? pattern->shape : 0, map);
    if (line.count > 1 && (double)line.count * calls.count <= MOST_PAIRINGS) {
        double *along = NEW(double, calls.count);
        place_stops(&line, &stops, along);
        for (int i = 0; i + 1 < calls.count; i++) {
            Shape shape = cut(&line, map, along + i, stops.items + i);
            if (shape.points.count)
                city_map_add(&import->map,
                             (MapFeature){kind, calls.items[i], calls.items[i + 1], shape});
        }
        free(along);
    }
    free(line.items);
    free(stops.items);
    free(calls.items);
}

void trace_shapes(Import *import, const Timetable *timetable, const int *stop_of) {
    Map map = map_around(import->city->positions, import->city->stops);
    Arcs order = {0};
    for (int p = 0; p < timetable->patterns.count; p++)
        APPEND(order, (Arc){.to = p, .length = -timetable->patterns.items[p].runs});
    SORT(order, arcs_by_length);
    for (int i = 0; i < order.count; i++)
        trace_pattern(import, map, &timetable->shapes,
                      &timetable->patterns.items[order.items[i].to], stop_of);
    free(order.items);
}
