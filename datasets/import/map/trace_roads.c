#include "datasets/import/map/trace.h"

static const double FARTHEST_METRES = 300; /* from a stop to its road */
static const double WIDTH_METRES = 25;     /* takes in both carriageways of a divided road */
static const double OFF_ROAD = 3;          /* the cost of a metre from a stop to its road */
static const double LONGEST_DETOUR = 3, DETOUR_METRES = 1000, TOLERANCE_METRES = 3;

/* After the road's points, each stop has a node to leave from and one to arrive at. */
typedef struct {
    Import *import;
    Map map;
    const Roads *roads;
    Graph forwards, backwards;
    Dijkstra search;
} Tracer;

static int leaving(const Tracer *tracer, int stop) {
    return tracer->roads->points.count + 2 * stop;
}

static Point place_of(const Tracer *tracer, int stop) {
    return map_metres(tracer->map, tracer->import->city->positions[stop]);
}

static void join_stops(Tracer *tracer) {
    const Roads *roads = tracer->roads;
    int stops = tracer->import->city->stops;
    Arcs arcs = {0}, near = {0};
    for (int i = 0; i < roads->arcs.count; i++)
        if (roads->arcs.items[i].from != roads->arcs.items[i].to)
            APPEND(arcs, roads->arcs.items[i]);
    for (int stop = 0; stop < stops; stop++) {
        int nearest =
            point_index_near(&roads->main, place_of(tracer, stop), FARTHEST_METRES, &near);
        for (int i = 0; i < near.count; i++) {
            Arc point = near.items[i];
            if (point.length > near.items[nearest].length + WIDTH_METRES)
                continue;
            APPEND(arcs, (Arc){leaving(tracer, stop), point.to, OFF_ROAD * point.length});
            APPEND(arcs, (Arc){point.to, leaving(tracer, stop) + 1, OFF_ROAD * point.length});
        }
    }
    tracer->forwards = graph_new(leaving(tracer, stops), &arcs);
    for (int i = 0; i < arcs.count; i++)
        arcs.items[i] = (Arc){arcs.items[i].to, arcs.items[i].from, arcs.items[i].length};
    tracer->backwards = graph_new(leaving(tracer, stops), &arcs);
    free(arcs.items);
    free(near.items);
}

/* The search runs backwards from the destination, so this is the next node on the way there. */
static int next_node(const Tracer *tracer, int node) {
    const Graph *graph = &tracer->forwards;
    const double *length = tracer->search.length;
    for (int i = graph->first[node]; i < graph->first[node + 1]; i++)
        if (length[graph->arcs[i].to] + graph->arcs[i].length <= length[node] + 1e-6)
            return graph->arcs[i].to;
    return -1;
}

static void trace_link(Tracer *tracer, int from, int to) {
    const Roads *roads = tracer->roads;
    double straight = distance(place_of(tracer, from), place_of(tracer, to));
    int node = leaving(tracer, from);
    if (isinf(dijkstra_reach(&tracer->search, node, LONGEST_DETOUR * straight + DETOUR_METRES)))
        return;
    Polyline line = {0};
    while ((node = next_node(tracer, node)) >= 0 && node < roads->points.count &&
           line.count < roads->points.count)
        APPEND(line, roads->points.items[node]);
    if (line.count > 1 && node == leaving(tracer, to) + 1) {
        MapFeature way = {.kind = MAP_LINK, .from = from, .to = to};
        add_simplified(&way.shape, tracer->map, line.items, line.count, TOLERANCE_METRES);
        city_map_add(&tracer->import->map, way);
    }
    free(line.items);
}

void trace_roads(Import *import, Map map, const Roads *roads) {
    if (!roads->arcs.count)
        return;
    const City *city = import->city;
    Tracer tracer = {.import = import, .map = map, .roads = roads};
    join_stops(&tracer);
    tracer.search = dijkstra_new(&tracer.backwards);
    for (int to = 0; to < city->stops; to++) {
        dijkstra_begin(&tracer.search, leaving(&tracer, to) + 1);
        for (int from = 0; from < city->stops; from++)
            if (city->link[city_at(city, to, from)] != NO_WAY &&
                city_link_source(city, to, from) != LINK_GUESS &&
                !city_map_way(&import->map, MAP_LINK, from, to))
                trace_link(&tracer, from, to);
    }
    dijkstra_free(&tracer.search);
    graph_free(&tracer.forwards);
    graph_free(&tracer.backwards);
}
