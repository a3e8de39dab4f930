/* The paper's section 6.1.1. Where a zone has many road points, an even sample stands for them. */
#include "datasets/import/zones/roads.h"

enum { SAMPLES = 16, SEEDS = 32, SHARES = 16 };

typedef struct {
    int count;
    int points[SAMPLES];
} Sample;

static Graph reversed_graph(const Roads *roads) {
    Arcs arcs = {0};
    for (int i = 0; i < roads->arcs.count; i++)
        APPEND(arcs, (Arc){roads->arcs.items[i].to, roads->arcs.items[i].from, 0});
    Graph graph = graph_new(roads->points.count, &arcs);
    free(arcs.items);
    return graph;
}

/* The largest set of points, among those around a few seeds, that can all reach each other. The
 * rest are fragments and one-way stubs cut off by the edge of the map. */
static Integers main_network(const Roads *roads, const Graph *graph) {
    Graph reversed = reversed_graph(roads);
    Dijkstra out = dijkstra_new(graph), back = dijkstra_new(&reversed);
    Integers best = {0};
    for (int seed = 0; seed < SEEDS && 2 * best.count < graph->nodes; seed++) {
        int origin = (int)((int64_t)graph->nodes * seed / SEEDS);
        Integers found = {0};
        dijkstra_all(&out, origin);
        dijkstra_all(&back, origin);
        for (int point = 0; point < graph->nodes; point++)
            if (isfinite(out.length[point] + back.length[point]))
                APPEND(found, point);
        bool larger = found.count > best.count;
        free(larger ? best.items : found.items);
        best = larger ? found : best;
    }
    dijkstra_free(&out);
    dijkstra_free(&back);
    graph_free(&reversed);
    return best;
}

static Sample *sample_zones(const Roads *roads, const Integers *usable, const Areas *areas) {
    int *zone_of = NEW(int, usable->count), *sizes = NEW(int, areas->count);
    int *seen = NEW(int, areas->count);
    Sample *samples = NEW(Sample, areas->count);
#pragma omp parallel for schedule(dynamic, 1024)
    for (int i = 0; i < usable->count; i++)
        zone_of[i] = areas_find(areas, roads->points.items[usable->items[i]]);
    for (int i = 0; i < usable->count; i++)
        if (zone_of[i] >= 0)
            sizes[zone_of[i]]++;
    for (int i = 0; i < usable->count; i++) {
        int zone = zone_of[i];
        if (zone >= 0 &&
            (int64_t)seen[zone]++ * SAMPLES >= (int64_t)samples[zone].count * sizes[zone])
            samples[zone].points[samples[zone].count++] = usable->items[i];
    }
    free(zone_of);
    free(sizes);
    free(seen);
    return samples;
}

/* Runs the search on until it has settled that point. */
static double drive_to(Dijkstra *search, int point, double *settled) {
    for (int next; search->length[point] > *settled && (next = dijkstra_next(search)) >= 0;)
        *settled = search->length[next];
    return search->length[point];
}

/* Sets the length of each way from this zone to a neighbour. */
static void measure_from(int zone, Graph *ways, const Sample *samples, Dijkstra *search) {
    Arc *arcs = &ways->arcs[ways->first[zone]];
    int count = ways->first[zone + 1] - ways->first[zone];
    Reals *drives = NEW(Reals, count);
    for (int i = 0; i < samples[zone].count; i++) {
        double settled = 0;
        dijkstra_begin(search, samples[zone].points[i]);
        for (int way = 0; way < count; way++) {
            const Sample *there = &samples[arcs[way].to];
            for (int j = 0; j < there->count; j++)
                APPEND(drives[way], drive_to(search, there->points[j], &settled));
        }
    }
    for (int way = 0; way < count; way++) {
        arcs[way].length = drives[way].count ? median(&drives[way]) : NAN;
        free(drives[way].items);
    }
    free(drives);
}

static Graph both_ways(const Arcs *pairs, int zones) {
    Arcs arcs = {0};
    for (int i = 0; i < pairs->count; i++) {
        APPEND(arcs, pairs->items[i]);
        APPEND(arcs, (Arc){pairs->items[i].to, pairs->items[i].from, 0});
    }
    Graph graph = graph_new(zones, &arcs);
    free(arcs.items);
    return graph;
}

static double way_length(const Graph *ways, int from, int to) {
    int at = ways->first[from];
    while (ways->arcs[at].to != to)
        at++;
    return ways->arcs[at].length;
}

double *road_distances(const Roads *roads, const Areas *areas, const Arcs *pairs,
                       Summary *summary) {
    Graph graph = graph_new(roads->points.count, &roads->arcs),
          ways = both_ways(pairs, areas->count);
    Integers usable = main_network(roads, &graph);
    tally(summary, DROPPED, "road points cut off from the main network", graph.nodes - usable.count,
          0);
    if (2 * usable.count < graph.nodes)
        remark(summary,
               "Most roads are cut off from each other. Lines meet only where they share a "
               "point, so split them at junctions.");
    Sample *samples = sample_zones(roads, &usable, areas);
#pragma omp parallel for schedule(dynamic)
    for (int share = 0; share < SHARES; share++) {
        Dijkstra search = dijkstra_new(&graph);
        for (int zone = share; zone < areas->count; zone += SHARES)
            measure_from(zone, &ways, samples, &search);
        dijkstra_free(&search);
    }
    double *metres = NEW(double, pairs->count);
    for (int i = 0; i < pairs->count; i++) {
        Arc pair = pairs->items[i];
        metres[i] =
            fmax(way_length(&ways, pair.from, pair.to), way_length(&ways, pair.to, pair.from));
    }
    free(samples);
    free(usable.items);
    graph_free(&ways);
    graph_free(&graph);
    return metres;
}
