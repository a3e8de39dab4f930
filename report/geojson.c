#include "report/geojson.h"

#include <math.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/memory.h"
#include "report/course.h"
#include "report/values.h"

enum { JSON_STYLE = JSON_COMPACT | JSON_REAL_PRECISION(12) };

static json_t *position(double longitude, double latitude) {
    return json_pack("[ff]", longitude, latitude);
}

static json_t *geometry(const char *type, json_t *coordinates) {
    return json_pack("{ss so}", "type", type, "coordinates", coordinates);
}

/* Cut where it crosses the date line, or it would be drawn round the globe. */
static json_t *line_geometry(const Line *line, const City *city, const CityMap *map) {
    if (line->path_length < 2)
        return json_null();
    Polyline course = line_course(line, false, city, map);
    Point last = course.items[0];
    json_t *part = json_pack("[o]", position(last.x, last.y)), *parts = json_pack("[o]", part);
    for (int i = 1; i < course.count; i++) {
        Point next = course.items[i];
        if (fabs(next.x - last.x) > 180) {
            double edge = copysign(180, last.x), span = remainder(next.x - last.x, 360);
            double latitude = last.y + (next.y - last.y) * (span != 0 ? (edge - last.x) / span : 0);
            json_push(part, position(edge, latitude));
            part = json_pack("[o]", position(-edge, latitude));
            json_push(parts, part);
        }
        json_push(part, position(next.x, next.y));
        last = next;
    }
    free(course.items);
    if (json_array_size(parts) > 1)
        return geometry("MultiLineString", parts);
    json_incref(part);
    json_decref(parts);
    return geometry("LineString", part);
}

/* A feature a line, so that two exports can be compared. */
static void print_feature(FILE *stream, bool first, const City *city, json_t *properties,
                          json_t *shape) {
    json_put(properties, "demand_modelled", json_boolean(city->demand_modelled));
    json_t *feature =
        json_pack("{ss so so}", "type", "Feature", "properties", properties, "geometry", shape);
    fputs(first ? "\n" : ",\n", stream);
    json_dumpf(feature, stream, JSON_STYLE);
    json_decref(feature);
}

static json_t *line_properties(const Line *line, const City *city) {
    json_t *properties = json_pack("{ss}", "kind", "route"), *ids = json_array();
    json_t *figures = line_figures(line, city);
    json_object_update(properties, figures);
    json_decref(figures);
    for (int i = 0; i < line->route->length; i++)
        json_push(ids, json_text(city_stop_id(city, line->route->stops[i], (char[16]){0})));
    json_put(properties, "stop_ids", ids);
    json_put(properties, "stroke", json_sprintf("#%s", line->colour));
    return properties;
}

static json_t *stop_properties(const Lines *lines, const FleetRules *rules, int stop) {
    const City *city = lines->city;
    json_t *routes = json_array();
    bool *listed = NEW(bool, lines->count);
    for (const Line *line = lines->lines; line < lines->lines + lines->count; line++)
        if (route_visits(line->route, stop) && !listed[line->first - lines->lines]) {
            listed[line->first - lines->lines] = true;
            json_push(routes, json_text(line->label));
        }
    free(listed);
    return json_pack("{ss so so so so}", "kind", "stop", "stop_id",
                     json_text(city_stop_id(city, stop, (char[16]){0})), "name",
                     json_text(city_stop_name(city, stop, (char[16]){0})), "routes", routes,
                     "boardings",
                     json_rounded(lines->assignment.boardings[stop] / rules->demand_hours, 10));
}

bool geojson_write(const Lines *lines, const CityMap *map, const FleetRules *rules,
                   const char *path, Error *error) {
    const City *city = lines->city;
    SafeFile file = {0};
    if (!file_begin(&file, path, error))
        return false;
    fputs("{\"type\":\"FeatureCollection\",\"features\":[", file.stream);
    for (int r = 0; r < lines->count; r++)
        print_feature(file.stream, r == 0, city, line_properties(&lines->lines[r], city),
                      line_geometry(&lines->lines[r], city, map));
    for (int stop = 0; stop < city->stops; stop++) {
        Point at = city->positions[stop];
        print_feature(file.stream, lines->count + stop == 0, city,
                      stop_properties(lines, rules, stop), geometry("Point", position(at.x, at.y)));
    }
    fputs("\n]}\n", file.stream);
    return file_commit(&file, error);
}
