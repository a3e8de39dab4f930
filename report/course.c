#include "report/course.h"

static void add_point(Polyline *course, Point point) {
    if (!course->items || squared_distance(course->items[course->count - 1], point) > 0)
        APPEND(*course, point);
}

/* A hop that the map has only in the other direction follows that backwards. */
static bool add_way(Polyline *course, const CityMap *map, MapKind kind, int from, int to) {
    const Shape *own = city_map_way(map, kind, from, to);
    const Shape *way = own ? own : city_map_way(map, kind, to, from);
    for (int i = 0; way && i < way->points.count; i++)
        add_point(course, way->points.items[own ? i : way->points.count - 1 - i]);
    return way;
}

Polyline line_course(const Line *line, bool back, const City *city, const CityMap *map) {
    MapKind kind = line->pattern && !pattern_is_bus(line->pattern) ? MAP_TRACK : MAP_LINK;
    Polyline course = {0};
    for (int i = 0, last = line->path_length - 1; i < last; i++) {
        int from = line->path[back ? last - i : i], to = line->path[back ? last - i - 1 : i + 1];
        if (add_way(&course, map, kind, from, to))
            continue;
        add_point(&course, city->positions[from]);
        add_point(&course, city->positions[to]);
    }
    if (course.count == 1) { /* all its stops are in one place, and a line needs two points */
        Point only = course.items[0];
        APPEND(course, only);
    }
    return course;
}
