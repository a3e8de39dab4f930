#include "datasets/import/map/backdrop.h"

#include <stdio.h>

#include "datasets/import/map/polyline.h"

static const double MARGIN_METRES = 3000, TOLERANCE_METRES = 6;
enum { MOST_POINTS = 60000 }; /* of each kind, which keeps a report small and quick to draw */

enum { HIGHWAY, WATERWAY, NATURAL, LANDUSE, OTHER_TAGS, COLUMN_COUNT };
static const Column COLUMNS[COLUMN_COUNT] = {{"highway fclass", true},
                                             {"waterway", true},
                                             {"natural", true},
                                             {"landuse", true},
                                             {"other_tags", true}};
static const char *const TAGS[OTHER_TAGS] = {"highway", "waterway", "natural", "landuse"};

static const struct {
    const char *value;
    int tag, dimension;
    MapKind kind;
} CLASSES[] = {
    {"motorway", HIGHWAY, 1, MAP_MAIN_STREET}, {"trunk", HIGHWAY, 1, MAP_MAIN_STREET},
    {"primary", HIGHWAY, 1, MAP_MAIN_STREET},  {"secondary", HIGHWAY, 1, MAP_STREET},
    {"tertiary", HIGHWAY, 1, MAP_STREET},      {"river", WATERWAY, 1, MAP_WATERWAY},
    {"canal", WATERWAY, 1, MAP_WATERWAY},      {"coastline", NATURAL, 1, MAP_WATERWAY},
    {"water", NATURAL, 2, MAP_WATER},          {"bay", NATURAL, 2, MAP_WATER},
    {"riverbank", WATERWAY, 2, MAP_WATER},     {"reservoir", LANDUSE, 2, MAP_WATER},
};

typedef struct {
    Map map;
    Box box;
    LIST(MapFeature) found;
    long points[MAP_KINDS];
    bool classed; /* as OpenStreetMap and its extracts are */
} Reader;

/* A tag is in a field of its own, or among GDAL's other_tags. */
static bool has_tag(const Feature *feature, int tag, const char *value) {
    if (feature->fields[tag] || !feature->fields[OTHER_TAGS])
        return feature->fields[tag] && !strcmp(feature->fields[tag], value);
    char pair[64];
    snprintf(pair, sizeof pair, "\"%s\"=>\"%s\"", TAGS[tag], value);
    return strstr(feature->fields[OTHER_TAGS], pair);
}

static bool is_classed(const Feature *feature) {
    return feature->fields[HIGHWAY] || feature->fields[OTHER_TAGS];
}

/* MAP_KINDS for what is not drawn. A layer that does not class its roads has only streets. */
static MapKind kind_of(const Feature *feature) {
    for (int i = 0; i < COUNT_OF(CLASSES); i++)
        if (feature->shape.dimension == CLASSES[i].dimension &&
            has_tag(feature, CLASSES[i].tag, CLASSES[i].value))
            return CLASSES[i].kind;
    return !is_classed(feature) && feature->shape.dimension == 1 ? MAP_STREET : MAP_KINDS;
}

static bool is_near(const Reader *reader, const Polyline *part) {
    Box own = box_around(part->items, part->count), city = reader->box;
    return own.low.x <= city.high.x + MARGIN_METRES && own.high.x >= city.low.x - MARGIN_METRES &&
           own.low.y <= city.high.y + MARGIN_METRES && own.high.y >= city.low.y - MARGIN_METRES;
}

static bool read_feature(void *context, Feature *feature, Error *error) {
    Reader *reader = context;
    const Shape *shape = &feature->shape;
    MapFeature drawn = {.kind = kind_of(feature)};
    reader->classed |= is_classed(feature);
    if (drawn.kind == MAP_KINDS)
        return true;
    Polyline part = {0};
    for (int p = 0, at = 0; p < shape->ends.count; p++) {
        for (part.count = 0; at < shape->ends.items[p]; at++)
            APPEND(part, map_metres(reader->map, shape->points.items[at]));
        if (part.count > 1 && is_near(reader, &part))
            add_simplified(&drawn.shape, reader->map, part.items, part.count, TOLERANCE_METRES);
    }
    free(part.items);
    reader->points[drawn.kind] += drawn.shape.points.count;
    if (drawn.shape.points.count)
        APPEND(reader->found, drawn);
    return true;
}

static double size_of(const Reader *reader, const Shape *shape) {
    Box box = box_around(shape->points.items, shape->points.count);
    return distance(map_metres(reader->map, box.low), map_metres(reader->map, box.high));
}

/* Where a kind has too many points, its smallest features go. */
static void keep_largest(Reader *reader, Import *import) {
    Arcs order = {0};
    for (int i = 0; i < reader->found.count; i++)
        APPEND(order, (Arc){.to = i, .length = size_of(reader, &reader->found.items[i].shape)});
    SORT(order, arcs_by_length);
    for (int i = 0; i < order.count; i++) {
        MapFeature *feature = &reader->found.items[order.items[i].to];
        if (reader->points[feature->kind] > MOST_POINTS) {
            reader->points[feature->kind] -= feature->shape.points.count;
            shape_free(&feature->shape);
        } else {
            city_map_add(&import->map, *feature);
        }
    }
    free(order.items);
}

void backdrop_read(Import *import, Gis *gis, RoadFile file, const Areas *areas) {
    Reader reader = {.map = areas->map, .box = box_around(areas->centres, areas->count)};
    LayerRequest request = {.path = file.path,
                            .layer = file.layer,
                            .roads = true,
                            .columns = COLUMNS,
                            .column_count = COLUMN_COUNT,
                            .read = read_feature,
                            .context = &reader};
    Error cause;
    bool ok = gis->read_layer(gis, &request, &cause);
    request.osm_areas = true;
    if (!ok || !gis->read_layer(gis, &request, &cause))
        notes_add(&import->notes, "%s; the map may lack streets or water", cause.message);
    import->map.from_osm = reader.classed;
    keep_largest(&reader, import);
    free(reader.found.items);
}
