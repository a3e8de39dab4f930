#include "datasets/import/zones/road_distances.h"

#include "base/cores.h"
#include "base/parallel.h"

enum { SAMPLES = 16, SHARES = 16 };

typedef struct {
    int count;
    int points[SAMPLES];
} Sample;

/* In the order of the file, which follows the streets. */
static Sample *sample_zones(const Roads *roads, const Areas *areas) {
    int count = roads->points.count, *zone_of = NEW(int, count);
    int *sizes = NEW(int, areas->count), *seen = NEW(int, areas->count);
    Sample *samples = NEW(Sample, areas->count);
    for (int point = 0; point < count; point++)
        zone_of[point] = -1;
#pragma omp parallel for schedule(dynamic, 1024) num_threads(thread_count())
    for (int i = 0; i < roads->main.count; i++)
        zone_of[roads->main.items[i].number] = areas_find(areas, roads->main.items[i].point);
    for (int point = 0; point < count; point++)
        if (zone_of[point] >= 0)
            sizes[zone_of[point]]++;
    for (int point = 0; point < count; point++) {
        int zone = zone_of[point];
        if (zone >= 0 &&
            (int64_t)seen[zone]++ * SAMPLES >= (int64_t)samples[zone].count * sizes[zone])
            samples[zone].points[samples[zone].count++] = point;
    }
    free(zone_of);
    free(sizes);
    free(seen);
    return samples;
}

/* Sets the length of each way from this zone to a neighbour. */
static void measure_from(int zone, Graph *ways, const Sample *samples, Dijkstra *search) {
    Arc *arcs = &ways->arcs[ways->first[zone]];
    int count = ways->first[zone + 1] - ways->first[zone];
    Reals *drives = NEW(Reals, count);
    for (int i = 0; i < samples[zone].count; i++) {
        dijkstra_begin(search, samples[zone].points[i]);
        for (int way = 0; way < count; way++) {
            const Sample *there = &samples[arcs[way].to];
            for (int j = 0; j < there->count; j++)
                APPEND(drives[way], dijkstra_reach(search, there->points[j], INFINITY));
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

typedef struct {
    const Graph *roads;
    Graph *ways;
    const Sample *samples;
} Measuring;

static void measure_share(void *context, int share) {
    const Measuring *job = context;
    Dijkstra search = dijkstra_new(job->roads);
    for (int zone = share; zone < job->ways->nodes; zone += SHARES)
        measure_from(zone, job->ways, job->samples, &search);
    dijkstra_free(&search);
}

double *road_distances(const Roads *roads, const Areas *areas, const Arcs *pairs) {
    Graph graph = graph_new(roads->points.count, &roads->arcs);
    Graph ways = both_ways(pairs, areas->count);
    Sample *samples = sample_zones(roads, areas);
    parallel_for(SHARES, 0, measure_share, &(Measuring){&graph, &ways, samples});
    double *metres = NEW(double, pairs->count);
    for (int i = 0; i < pairs->count; i++) {
        Arc pair = pairs->items[i];
        metres[i] =
            fmax(way_length(&ways, pair.from, pair.to), way_length(&ways, pair.to, pair.from));
    }
    free(samples);
    graph_free(&ways);
    graph_free(&graph);
    return metres;
}
