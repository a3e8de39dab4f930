#include "datasets/formats/city_map.h"

#include <jansson.h>

#include "base/file.h"
#include "datasets/formats/city_layouts.h"
#include "datasets/formats/stop_index.h"
#include "datasets/formats/text.h"

const char *const MAP_KIND_NAMES[MAP_KINDS] = {"link",   "track",    "main_street",
                                               "street", "waterway", "water"};

#define OSM_SOURCE "OpenStreetMap"

/* A way that ends farther than this from its stop was drawn before the stop moved. */
static const double FARTHEST_END_METRES = 500;

void city_map_add(CityMap *map, MapFeature feature) {
    int key[] = {(int)feature.kind, feature.from, feature.to}, next = map->features.count;
    if (joins_stops(feature.kind) && keys_add(&map->ways, key, sizeof key, next) != next)
        shape_free(&feature.shape);
    else
        APPEND(map->features, feature);
}

const Shape *city_map_way(const CityMap *map, MapKind kind, int from, int to) {
    int key[] = {(int)kind, from, to}, at = keys_find(&map->ways, key, sizeof key);
    return at < 0 ? NULL : &map->features.items[at].shape;
}

void city_map_renumber(CityMap *map, const int *numbers) {
    CityMap kept = {.from_osm = map->from_osm};
    for (int i = 0; i < map->features.count; i++) {
        MapFeature feature = map->features.items[i];
        if (joins_stops(feature.kind)) {
            feature.from = numbers[feature.from];
            feature.to = numbers[feature.to];
        }
        if (feature.from < 0 || feature.to < 0)
            continue;
        map->features.items[i].shape = (Shape){0};
        city_map_add(&kept, feature);
    }
    city_map_free(map);
    *map = kept;
}

void city_map_free(CityMap *map) {
    for (int i = 0; i < map->features.count; i++)
        shape_free(&map->features.items[i].shape);
    free(map->features.items);
    keys_free(&map->ways);
    *map = (CityMap){0};
}

typedef struct {
    CityMap *map;
    const City *city;
    const char *path;
    StopIndex stops;
    int unknown_kinds, misfits;
} Reader;

static bool take_point(const City *city, const json_t *pair, Shape *shape) {
    const json_t *x = json_array_get(pair, 0), *y = json_array_get(pair, 1);
    Point point = {json_number_value(x), json_number_value(y)};
    APPEND(shape->points, point);
    return json_is_number(x) && json_is_number(y) &&
           (city->position_kind == POSITIONS_GEOGRAPHIC
                ? on_the_globe(point)
                : fabs(point.x) <= MAX_COORDINATE && fabs(point.y) <= MAX_COORDINATE);
}

/* `depth` counts the arrays around each part. */
static bool take_parts(const City *city, const json_t *array, int depth, Shape *shape) {
    bool ok = json_array_size(array) >= (depth ? 1 : 2);
    for (size_t i = 0; ok && i < json_array_size(array); i++)
        ok = depth ? take_parts(city, json_array_get(array, i), depth - 1, shape)
                   : take_point(city, json_array_get(array, i), shape);
    if (!depth)
        APPEND(shape->ends, shape->points.count);
    return ok;
}

static const char *text_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

/* Returns -1 for a geometry that does not suit the kind. */
static int depth_of(const char *type, MapKind kind) {
    if (kind == MAP_WATER)
        return !strcmp(type, "Polygon") ? 1 : !strcmp(type, "MultiPolygon") ? 2 : -1;
    return !strcmp(type, "LineString")                              ? 0
           : !strcmp(type, "MultiLineString") && !joins_stops(kind) ? 1
                                                                    : -1;
}

static bool ends_at(const City *city, Point end, int stop) {
    return stop >= 0 && (city->position_kind != POSITIONS_GEOGRAPHIC ||
                         metres_between_degrees(end, city->positions[stop]) <= FARTHEST_END_METRES);
}

static bool find_ends(const Reader *reader, const json_t *properties, MapFeature *way) {
    const Point *points = way->shape.points.items;
    way->from = stop_index_find(&reader->stops, text_at(properties, "from"));
    way->to = stop_index_find(&reader->stops, text_at(properties, "to"));
    return points && ends_at(reader->city, points[0], way->from) &&
           ends_at(reader->city, points[way->shape.points.count - 1], way->to);
}

static bool read_feature(Reader *reader, const json_t *source, size_t number, Error *error) {
    const json_t *properties = json_object_get(source, "properties");
    const json_t *geometry = json_object_get(source, "geometry");
    int kind = 0;
    while (kind < MAP_KINDS && strcmp(text_at(properties, "kind"), MAP_KIND_NAMES[kind]) != 0)
        kind++;
    if (kind == MAP_KINDS) {
        reader->unknown_kinds++;
        return true;
    }
    MapFeature feature = {.kind = (MapKind)kind};
    int depth = depth_of(text_at(geometry, "type"), feature.kind);
    bool ok = depth >= 0 && take_parts(reader->city, json_object_get(geometry, "coordinates"),
                                       depth, &feature.shape);
    if (ok && (!joins_stops(feature.kind) || find_ends(reader, properties, &feature))) {
        city_map_add(reader->map, feature);
        return true;
    }
    reader->misfits++;
    shape_free(&feature.shape);
    return ok ||
           fail_at(error, reader->path, 0,
                   "feature %zu: a %s must be a %s of two or more points, each given as the "
                   "city's stops are, with the longitude or x first",
                   number, MAP_KIND_NAMES[kind], kind == MAP_WATER ? "Polygon" : "LineString");
}

static bool read_collection(Reader *reader, const json_t *root, Error *error) {
    const json_t *version = json_object_get(root, "format_version");
    const json_t *features = json_object_get(root, "features");
    if (version && json_number_value(version) != MAP_FORMAT_VERSION)
        return fail_at(error, reader->path, 0,
                       "its format_version is not %d, the only one that this release of Routeloom "
                       "reads",
                       MAP_FORMAT_VERSION);
    if (!json_is_array(features))
        return fail_at(error, reader->path, 0, "a map is a GeoJSON FeatureCollection");
    reader->map->from_osm = !strcmp(text_at(root, "source"), OSM_SOURCE);
    for (size_t i = 0; i < json_array_size(features); i++)
        if (!read_feature(reader, json_array_get(features, i), i + 1, error))
            return false;
    return true;
}

bool city_map_read(CityMap *map, const char *path, const City *city, Notes *notes, Error *error) {
    *map = (CityMap){0};
    char *text = text_read(path, notes, error);
    if (!text)
        return false;
    json_error_t cause;
    json_t *root = json_loads(text, 0, &cause);
    free(text);
    if (!root)
        return fail_at(error, path, max_int(cause.line, 0), "this is not JSON: %s", cause.text);
    Reader *reader = NEW(Reader, 1);
    reader->map = map;
    reader->city = city;
    reader->path = path;
    stop_index_build(&reader->stops, city);
    bool ok = read_collection(reader, root, error);
    if (ok && reader->unknown_kinds)
        note_at(notes, path, 0, "features of no known \"kind\" are not drawn: %d in all",
                reader->unknown_kinds);
    if (ok && reader->misfits)
        note_at(notes, path, 0,
                "ways whose stops the city lacks, or has elsewhere, are not drawn: %d in all",
                reader->misfits);
    free(reader);
    json_decref(root);
    return ok;
}

static void print_id(FILE *stream, const char *key, const City *city, int stop) {
    json_t *id = json_string(city_stop_id(city, stop, (char[16]){0}));
    fprintf(stream, ",\"%s\":", key);
    if (json_dumpf(id, stream, JSON_ENCODE_ANY) != 0)
        fputs("null", stream);
    json_decref(id);
}

static void print_feature(FILE *stream, const MapFeature *feature, const City *city) {
    const Shape *shape = &feature->shape;
    bool nested = feature->kind == MAP_WATER || shape->ends.count > 1;
    fprintf(stream, "{\"type\":\"Feature\",\"properties\":{\"kind\":\"%s\"",
            MAP_KIND_NAMES[feature->kind]);
    if (joins_stops(feature->kind)) {
        print_id(stream, "from", city, feature->from);
        print_id(stream, "to", city, feature->to);
    }
    fprintf(stream, "},\"geometry\":{\"type\":\"%s\",\"coordinates\":%s",
            feature->kind == MAP_WATER ? "Polygon"
            : nested                   ? "MultiLineString"
                                       : "LineString",
            nested ? "[" : "");
    for (int part = 0, at = 0; part < shape->ends.count; part++) {
        fputs(part ? ",[" : "[", stream);
        for (int first = at; at < shape->ends.items[part]; at++)
            fprintf(stream, "%s[%.6f,%.6f]", at > first ? "," : "", shape->points.items[at].x,
                    shape->points.items[at].y);
        fputc(']', stream);
    }
    fputs(nested ? "]}}" : "}}", stream);
}

bool city_map_write(const CityMap *map, const char *path, const City *city, Error *error) {
    SafeFile file = {0};
    if (!file_begin(&file, path, error))
        return false;
    fprintf(file.stream, "{\"type\":\"FeatureCollection\",\"format_version\":%d,%s\"features\":[",
            MAP_FORMAT_VERSION, map->from_osm ? "\"source\":\"" OSM_SOURCE "\"," : "");
    for (int i = 0; i < map->features.count; i++) {
        fputs(i ? ",\n" : "\n", file.stream);
        print_feature(file.stream, &map->features.items[i], city);
    }
    fputs("\n]}\n", file.stream);
    return file_commit(&file, error);
}
