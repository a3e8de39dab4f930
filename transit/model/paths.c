#include "transit/model/paths.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "transit/model/streets.h"

enum { LARGE_CITY = 300, BATCHES = 64 };

/* A binary heap of lengths with their stops. A stop that is reached again is simply added again. */
typedef struct {
    int size, room;
    PathLength *entries;
} Heap;

static void sift_up(PathLength *entries, int hole, PathLength entry) {
    for (; hole > 0 && entry < entries[(hole - 1) / 2]; hole = (hole - 1) / 2)
        entries[hole] = entries[(hole - 1) / 2];
    entries[hole] = entry;
}

static void push(Heap *heap, PathLength entry) {
    if (heap->size == heap->room) {
        heap->room = 2 * heap->room + 64;
        heap->entries = reallocate(heap->entries, (size_t)heap->room, sizeof entry);
    }
    sift_up(heap->entries, heap->size++, entry);
}

/* The hole goes to the bottom without a branch, and the last entry seldom rises from there. */
static PathLength pop(Heap *heap) {
    PathLength *entries = heap->entries, least = entries[0], last = entries[--heap->size];
    int hole = 0;
    for (int child = 1; child < heap->size; hole = child, child = 2 * child + 1) {
        child += entries[child + 1] < entries[child]; /* just past the end, `last` is still there */
        entries[hole] = entries[child];
    }
    sift_up(entries, hole, last);
    return least;
}

/* The shortest paths from one origin: its row of each of the city's matrices. */
typedef struct {
    PathLength *lengths;
    Ticks *drive;
    Stop *before;
    int16_t *path_stops;
} Tree;

static const PathLength UNREACHED = (PathLength)1 << 126;
enum { SPARE_MASK = (1 << SPARE_BITS) - 1 };

/* Dijkstra's algorithm. In a hierarchy it reaches only the few stops above the origin. */
static void search_up(const StreetGraph *graph, int origin, Tree tree, Heap *heap) {
    tree.lengths[origin] = 0;
    tree.path_stops[origin] = 1;
    for (push(heap, origin); heap->size > 0;) {
        int from = (int)(pop(heap) & SPARE_MASK);
        if (tree.drive[from] != NO_WAY)
            continue;
        PathLength so_far = tree.lengths[from];
        tree.drive[from] = length_in_ticks(so_far);
        const Street *end = graph->streets + graph->first[from + 1];
        for (const Street *street = graph->streets + graph->first[from]; street < end; street++) {
            PathLength length = so_far + street->length;
            if (length >= tree.lengths[street->to])
                continue;
            tree.lengths[street->to] = length;
            tree.before[street->to] = street->last_but_one;
            tree.path_stops[street->to] = (int16_t)(tree.path_stops[from] + street->links);
            push(heap, length + street->to);
        }
    }
}

/* As in PHAST, each stop is settled from those above it, with no heap.
 * The spare bits say by which street, so that finding the least takes no branch. */
static void sweep_down(const StreetGraph *graph, Tree tree) {
    for (int rank = graph->contracted - 1; rank >= 0; rank--) {
        int stop = graph->order[rank], count = graph->first[stop + 1] - graph->first[stop];
        const Street *streets = graph->streets + graph->first[stop];
        PathLength least = tree.lengths[stop];
        for (int i = 0; i < count; i++) {
            PathLength length = (tree.lengths[streets[i].to] + streets[i].length) | (i + 1);
            least = length < least ? length : least;
        }
        if (!(least & SPARE_MASK))
            continue;
        const Street *street = &streets[(least & SPARE_MASK) - 1];
        tree.lengths[stop] = least & ~(PathLength)SPARE_MASK;
        tree.drive[stop] = length_in_ticks(least);
        tree.before[stop] = street->second;
        tree.path_stops[stop] = (int16_t)(tree.path_stops[street->to] + street->links);
    }
}

typedef struct {
    City *city;
    StreetGraph graph;
    int batches;
} Searches;

/* A batch's origins are consecutive, so that threads do not share the pages that they write. */
static void search_batch(void *context, int batch) {
    const Searches *job = context;
    City *city = job->city;
    int stops = city->stops;
    PathLength *lengths = NEW(PathLength, stops);
    Heap heap = {0};
    for (int origin = stops * batch / job->batches; origin < stops * (batch + 1) / job->batches;
         origin++) {
        size_t row = city_at(city, origin, 0);
        Tree tree = {lengths, city->drive + row, city->before + row, city->path_stops + row};
        for (int stop = 0; stop < stops; stop++) {
            lengths[stop] = UNREACHED;
            tree.drive[stop] = NO_WAY;
            tree.before[stop] = -1;
            tree.path_stops[stop] = 0;
        }
        search_up(&job->graph, origin, tree, &heap);
        sweep_down(&job->graph, tree);
    }
    free(lengths);
    free(heap.entries);
}

void city_find_paths_by(City *city, bool hierarchy) {
    Searches job = {city, street_graph_new(city), city->stops < LARGE_CITY ? 1 : BATCHES};
    if (hierarchy)
        street_graph_contract(&job.graph, city->stops);
    if (job.batches == 1)
        search_batch(&job, 0);
    else
        parallel_for(BATCHES, 0, search_batch, &job);
    street_graph_free(&job.graph);
}

void city_find_paths(City *city) {
    city_find_paths_by(city, city->stops >= LARGE_CITY);
}
