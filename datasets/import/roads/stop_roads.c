#include "datasets/import/roads/stop_roads.h"

static const double FARTHEST_METRES = 150; /* from a platform to its road */
static const double WIDTH_METRES = 20;     /* takes in both carriageways of a divided road */

/* After the road's points, each stop has a node to leave from and one to arrive at. So no way
 * passes through a stop, whose platforms may be on roads that do not meet. */
struct StopRoads {
    int points, origin;
    Graph graph;
    Dijkstra search;
};

static int leaving(const StopRoads *roads, int stop) {
    return roads->points + 2 * stop;
}

static int arriving(const StopRoads *roads, int stop) {
    return leaving(roads, stop) + 1;
}

StopRoads *stop_roads_new(const Roads *roads, const Areas *stops, const Platforms *platforms) {
    StopRoads *joined = NEW(StopRoads, 1);
    *joined = (StopRoads){.points = roads->points.count, .origin = -1};
    Arcs arcs = {0}, near = {0};
    for (int i = 0; i < roads->arcs.count; i++)
        APPEND(arcs, roads->arcs.items[i]);
    for (int i = 0; i < (platforms ? platforms->count : stops->count); i++) {
        Platform platform = platforms ? platforms->items[i] : (Platform){i, stops->centres[i]};
        int nearest = point_index_near(&roads->main, platform.metres, FARTHEST_METRES, &near);
        for (int j = 0; j < near.count; j++) {
            int point = near.items[j].to;
            if (near.items[j].length > near.items[nearest].length + WIDTH_METRES)
                continue;
            double metres = distance(stops->centres[platform.stop], roads->points.items[point]);
            APPEND(arcs, (Arc){leaving(joined, platform.stop), point, metres});
            APPEND(arcs, (Arc){point, arriving(joined, platform.stop), metres});
        }
    }
    joined->graph = graph_new(leaving(joined, stops->count), &arcs);
    joined->search = dijkstra_new(&joined->graph);
    free(arcs.items);
    free(near.items);
    return joined;
}

void stop_roads_free(StopRoads *roads) {
    dijkstra_free(&roads->search);
    graph_free(&roads->graph);
    free(roads);
}

bool stop_roads_has(const StopRoads *roads, int stop) {
    const int *first = &roads->graph.first[leaving(roads, stop)];
    return first[1] > first[0];
}

double stop_roads_way(StopRoads *roads, int from, int to, double longest) {
    if (!stop_roads_has(roads, from) || !stop_roads_has(roads, to))
        return INFINITY;
    if (roads->origin != from)
        dijkstra_begin(&roads->search, leaving(roads, from));
    roads->origin = from;
    return dijkstra_reach(&roads->search, arriving(roads, to), longest);
}
