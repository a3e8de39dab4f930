#include "datasets/import/keys.h"
#include "datasets/import/roads/main_network.h"
#include "datasets/import/roads/osm_tags.h"
#include "datasets/import/roads/roads.h"

static const double MARGIN_METRES = 5000; /* around the areas, for drives that leave them */
static const double STEP_METRES = 40;     /* between the points that a stop may be put at */
enum { MOST_STEPS = 250 };

typedef struct {
    Roads *roads;
    bool stepped;
    Keys known; /* from a place, to a decimetre, to its point */
} Builder;

typedef struct {
    Builder buses, walkers;
    Summary *summary;
    Map map;
    Box box;
} Reader;

static int point_at(Builder *builder, Point metres) {
    int64_t key[] = {llround(10 * metres.x), llround(10 * metres.y)};
    int point = keys_add(&builder->known, key, sizeof key, builder->roads->points.count);
    if (point == builder->roads->points.count)
        APPEND(builder->roads->points, metres);
    return point;
}

/* The points along a stretch are its own: a road that crosses there passes over or under. */
static void add_stretch(Builder *builder, Point from, Point to, int direction) {
    Roads *roads = builder->roads;
    double metres = distance(from, to);
    int steps = builder->stepped ? (int)fmin(1 + metres / STEP_METRES, MOST_STEPS) : 1;
    for (int step = 1, a = point_at(builder, from), b; step <= steps; step++, a = b) {
        double share = (double)step / steps;
        b = step == steps ? point_at(builder, to) : roads->points.count;
        if (step < steps)
            APPEND(roads->points,
                   (Point){from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)});
        if (direction >= 0)
            APPEND(roads->arcs, (Arc){a, b, metres / steps});
        if (direction <= 0)
            APPEND(roads->arcs, (Arc){b, a, metres / steps});
    }
}

static void add_lines(const Reader *reader, Builder *builder, const Shape *shape, int direction) {
    for (int part = 0, at = 0; part < shape->ends.count; part++)
        while (++at < shape->ends.items[part]) {
            Point from = map_metres(reader->map, shape->points.items[at - 1]);
            Point to = map_metres(reader->map, shape->points.items[at]);
            if (box_is_near(reader->box, from, MARGIN_METRES) ||
                box_is_near(reader->box, to, MARGIN_METRES))
                add_stretch(builder, from, to, direction);
        }
}

static bool read_road(void *context, Feature *feature, Error *error) {
    Reader *reader = context;
    if (road_takes_walkers(feature))
        add_lines(reader, &reader->walkers, &feature->shape, 0);
    if (road_takes_buses(feature))
        add_lines(reader, &reader->buses, &feature->shape, road_direction(feature));
    else
        tally(reader->summary, DROPPED, "paths and other features that are no bus road", 1, 0);
    return true;
}

static Box box_of_areas(const Areas *areas) {
    Box box = box_around(areas->centres, areas->count);
    for (int zone = 0; areas->boxes && zone < areas->count; zone++)
        box = box_around(
            (Point[]){box.low, box.high, areas->boxes[zone].low, areas->boxes[zone].high}, 4);
    return box;
}

static void index_main_network(Roads *roads) {
    Integers points = main_network(roads->points.count, &roads->arcs);
    for (int i = 0; i < points.count; i++)
        APPEND(roads->main, (IndexedPoint){roads->points.items[points.items[i]], points.items[i]});
    point_index_sort(&roads->main);
    free(points.items);
}

bool streets_read(Streets *streets, Gis *gis, RoadFile file, const Areas *areas, bool for_stops,
                  Summary *summary, Error *error) {
    Roads *buses = &streets->buses;
    Reader reader = {.buses = {.roads = buses, .stepped = for_stops},
                     .walkers = {.roads = &streets->walkers, .stepped = true},
                     .summary = summary,
                     .map = areas->map,
                     .box = box_of_areas(areas)};
    LayerRequest request = {file.path, file.layer,        true, ROAD_COLUMNS, ROAD_COLUMN_COUNT,
                            read_road, .context = &reader};
    bool ok = gis->read_layer(gis, &request, error);
    keys_free(&reader.buses.known);
    keys_free(&reader.walkers.known);
    if (!ok)
        return false;
    if (!buses->arcs.count)
        return fail_at(error, file.path, 0, "it has no roads in or near the %s",
                       for_stops ? "stops" : "zones");
    index_main_network(buses);
    index_main_network(&streets->walkers);
    tally(summary, DROPPED, "road points cut off from the main network",
          buses->points.count - buses->main.count, 0);
    if (2 * buses->main.count < buses->points.count)
        remark(summary, "Most roads are cut off from each other. Lines meet only where they share "
                        "a point, so split them at junctions.");
    return true;
}

static void roads_free(Roads *roads) {
    free(roads->points.items);
    free(roads->arcs.items);
    free(roads->main.items);
}

void streets_free(Streets *streets) {
    roads_free(&streets->buses);
    roads_free(&streets->walkers);
}
