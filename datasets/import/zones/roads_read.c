#include <stdio.h>
#include <strings.h>

#include "datasets/import/zones/roads.h"

static const double MARGIN_METRES = 5000; /* around the zones, for drives that leave them */

enum { HIGHWAY, ONEWAY, JUNCTION, ACCESS, BUS, PSV, ONEWAY_BUS, OTHER_TAGS, COLUMN_COUNT };
static const Column COLUMNS[COLUMN_COUNT] = {
    {"highway fclass", true}, {"oneway", true},    {"junction", true},
    {"access", true},         {"bus", true},       {"psv", true},
    {"oneway_bus", true},     {"other_tags", true}};
static const char *const TAGS[OTHER_TAGS] = {"highway", "oneway", "junction",  "access",
                                             "bus",     "psv",    "oneway:bus"};

typedef struct {
    Roads *roads;
    Summary *summary;
    Map map;
    Box box;
    Keys known; /* from a place, to a decimetre, to its point */
} Reader;

/* Is the value among the words? It is in a field, or as "tag"=>"value" in GDAL's other_tags. */
static bool tag_is(const Feature *feature, int tag, const char *words) {
    const char *value = feature->fields[tag], *others = feature->fields[OTHER_TAGS];
    char opening[32];
    size_t length = (size_t)snprintf(opening, sizeof opening, "\"%s\"=>\"", TAGS[tag]);
    if (!value && others && strstr(others, opening))
        value = strstr(others, opening) + length;
    for (; value && *words; words += length + (words[length] == ' ')) {
        length = strcspn(words, " ");
        if (length == strcspn(value, "\"") && strncasecmp(value, words, length) == 0)
            return true;
    }
    return false;
}

/* In OpenStreetMap a line is a road only if it says so. In another layer it is one by default. */
static bool takes_buses(const Feature *feature) {
    if (feature->fields[OTHER_TAGS] && feature->fields[HIGHWAY] && !*feature->fields[HIGHWAY])
        return false;
    if (tag_is(feature, HIGHWAY,
               "footway path steps cycleway bridleway corridor platform track "
               "proposed construction abandoned raceway elevator"))
        return false;
    if (tag_is(feature, BUS, "yes designated") || tag_is(feature, PSV, "yes designated"))
        return true;
    return !tag_is(feature, HIGHWAY, "service pedestrian") &&
           !tag_is(feature, ACCESS, "no private");
}

/* 1 along the line only, -1 against it only, 0 both ways. F and T are Geofabrik's. */
static int direction_of(const Feature *feature) {
    if (tag_is(feature, ONEWAY, "no 0 false B") || tag_is(feature, ONEWAY_BUS, "no"))
        return 0;
    if (tag_is(feature, ONEWAY, "-1 reverse T TF"))
        return -1;
    return tag_is(feature, ONEWAY, "yes 1 true F FT") || tag_is(feature, HIGHWAY, "motorway") ||
           tag_is(feature, JUNCTION, "roundabout");
}

static int point_at(Reader *reader, Point metres) {
    int64_t key[] = {llround(10 * metres.x), llround(10 * metres.y)};
    int point = keys_add(&reader->known, key, sizeof key, reader->roads->points.count);
    if (point == reader->roads->points.count)
        APPEND(reader->roads->points, metres);
    return point;
}

static void add_stretch(Reader *reader, Point from, Point to, int direction) {
    from = map_metres(reader->map, from);
    to = map_metres(reader->map, to);
    if (!box_is_near(reader->box, from, MARGIN_METRES) &&
        !box_is_near(reader->box, to, MARGIN_METRES))
        return;
    int a = point_at(reader, from), b = point_at(reader, to);
    if (direction >= 0)
        APPEND(reader->roads->arcs, (Arc){a, b, distance(from, to)});
    if (direction <= 0)
        APPEND(reader->roads->arcs, (Arc){b, a, distance(from, to)});
}

static bool read_road(void *context, Feature *feature, Error *error) {
    Reader *reader = context;
    const Shape *shape = &feature->shape;
    if (shape->dimension != 1 || !takes_buses(feature)) {
        tally(reader->summary, DROPPED, "paths and other features that are no bus road", 1, 0);
        return true;
    }
    int direction = direction_of(feature);
    for (int part = 0, at = 0; part < shape->ends.count; part++)
        while (++at < shape->ends.items[part])
            add_stretch(reader, shape->points.items[at - 1], shape->points.items[at], direction);
    return true;
}

static Box box_of_zones(const Areas *areas) {
    Box box = box_around(areas->centres, areas->count);
    for (int zone = 0; areas->boxes && zone < areas->count; zone++)
        box = box_around(
            (Point[]){box.low, box.high, areas->boxes[zone].low, areas->boxes[zone].high}, 4);
    return box;
}

bool roads_read(Roads *roads, Gis *gis, const ZonesOptions *options, const Areas *areas,
                Summary *summary, Error *error) {
    Reader reader = {
        .roads = roads, .summary = summary, .map = areas->map, .box = box_of_zones(areas)};
    LayerRequest request = {
        options->roads, options->roads_layer, true, COLUMNS, COLUMN_COUNT, read_road, &reader};
    bool ok = gis->read_layer(gis, &request, error);
    keys_free(&reader.known);
    return ok && (roads->arcs.count ||
                  fail_at(error, options->roads, 0, "it has no roads in or near the zones"));
}

void roads_free(Roads *roads) {
    free(roads->points.items);
    free(roads->arcs.items);
}
