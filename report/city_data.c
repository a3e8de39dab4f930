#include "report/city_data.h"

#include "report/values.h"

/* The map's points are whole units, each given as a step from the last. A unit is a metre on the
 * globe, and otherwise this share of the city's width. */
static const double UNIT_SHARE = 2e-5, FARTHEST_UNITS = 1e9;

typedef struct {
    Map map;
    Point origin;
    double unit; /* 0 if the positions are of no use, and the city's own layout stands in */
} Plane;

static Plane plane_of(const City *city, const CityMap *map) {
    Box box = box_around(city->positions, city->stops);
    double width = distance(box.low, box.high);
    if (city->position_kind == POSITIONS_GEOGRAPHIC && width > 0)
        return (Plane){.map = map_around(city->positions, city->stops), .unit = 1};
    if (city->position_kind == POSITIONS_PLANE && map->features.count &&
        isnormal(UNIT_SHARE * width))
        return (Plane){.origin = box.low, .unit = UNIT_SHARE * width};
    return (Plane){0};
}

static Point on_plane(Plane plane, Point position) {
    Point metres = map_metres(plane.map, position);
    return (Point){(metres.x - plane.origin.x) / plane.unit,
                   (metres.y - plane.origin.y) / plane.unit};
}

static json_t *stops_data(const City *city, Plane plane) {
    json_t *stops = json_array();
    for (int stop = 0; stop < city->stops; stop++) {
        Point at = plane.unit > 0 ? on_plane(plane, city->positions[stop]) : city->metres[stop];
        json_push(stops, json_pack("{so so so so}", "id",
                                   json_text(city_stop_id(city, stop, (char[16]){0})), "name",
                                   json_text(city_stop_name(city, stop, (char[16]){0})), "x",
                                   json_rounded(at.x, 6), "y", json_rounded(at.y, 6)));
    }
    return stops;
}

/* Each is its two stops, its minutes, and whether it is a guess. */
static json_t *links_data(const City *city) {
    json_t *links = json_array();
    for (int from = 0; from < city->stops; from++)
        for (int arc = city->first_neighbour[from]; arc < city->first_neighbour[from + 1]; arc++) {
            int to = city->neighbours[arc];
            if (from < to)
                json_push(links, json_pack("[iifb]", from, to, to_minutes(city_hop(city, from, to)),
                                           city_link_source(city, from, to) == LINK_GUESS));
        }
    return links;
}

static json_int_t whole_units(double units) {
    return llround(fmin(fmax(units, -FARTHEST_UNITS), FARTHEST_UNITS));
}

static json_t *part_data(Plane plane, const Shape *shape, int part) {
    json_t *steps = json_array();
    json_int_t x = 0, y = 0;
    for (int i = part ? shape->ends.items[part - 1] : 0; i < shape->ends.items[part]; i++) {
        Point at = on_plane(plane, shape->points.items[i]);
        json_push(steps, json_integer(whole_units(at.x) - x));
        json_push(steps, json_integer(whole_units(at.y) - y));
        x = whole_units(at.x);
        y = whole_units(at.y);
    }
    return steps;
}

/* By kind: a way is its two stops and its one part, and any other feature its parts. */
static json_t *map_data(const CityMap *map, Plane plane) {
    json_t *kinds = json_object();
    for (int kind = 0; kind < MAP_KINDS; kind++)
        json_put(kinds, MAP_KIND_NAMES[kind], json_array());
    for (int i = 0; plane.unit > 0 && i < map->features.count; i++) {
        const MapFeature *feature = &map->features.items[i];
        json_t *item = joins_stops(feature->kind) ? json_pack("[ii]", feature->from, feature->to)
                                                  : json_array();
        for (int part = 0; part < feature->shape.ends.count; part++)
            json_push(item, part_data(plane, &feature->shape, part));
        json_push(json_object_get(kinds, MAP_KIND_NAMES[feature->kind]), item);
    }
    return kinds;
}

json_t *city_data(const City *city, const CityMap *map) {
    Plane plane = plane_of(city, map);
    json_t *origin = plane.map.geographic ? json_pack("{sf sf}", "lon", plane.map.origin.x, "lat",
                                                      plane.map.origin.y)
                                          : json_null();
    return json_pack("{so so so sf sb sb sb so sb}", "stops", stops_data(city, plane), "links",
                     links_data(city), "map", map_data(map, plane), "trips", city->total_demand,
                     "demand_modelled", city->demand_modelled, "named", city->names != NULL,
                     "schematic", city->position_kind == POSITIONS_NONE, "origin", origin,
                     "from_osm", map->from_osm);
}
