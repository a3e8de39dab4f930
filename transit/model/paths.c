#include "transit/model/paths.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "transit/model/streets.h"

enum { LARGE_CITY = 300, BATCHES = 64, TREES = 2 /* that go down a hierarchy together */ };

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
    PathLength *lengths; /* [stop * TREES], as the trees' lengths share cache lines */
    Ticks *drive;
    Stop *before;
    int16_t *path_stops;
} Tree;

static const PathLength UNREACHED = (PathLength)1 << 126;
enum { SPARE_MASK = (1 << SPARE_BITS) - 1 };

static PathLength *length_to(Tree tree, int stop) {
    return &tree.lengths[(size_t)stop * TREES];
}

/* Dijkstra's algorithm. In a hierarchy it reaches only the few stops above the origin. */
static void search_up(const StreetGraph *graph, int origin, Tree tree, Heap *heap) {
    *length_to(tree, origin) = 0;
    tree.path_stops[origin] = 1;
    for (push(heap, origin); heap->size > 0;) {
        int from = (int)(pop(heap) & SPARE_MASK);
        if (tree.drive[from] != NO_WAY)
            continue;
        PathLength so_far = *length_to(tree, from);
        tree.drive[from] = length_in_ticks(so_far);
        const int *first = &graph->first[graph->ranks[from]];
        const Street *end = graph->streets + first[1];
        for (const Street *street = graph->streets + first[0]; street < end; street++) {
            PathLength length = so_far + street->length;
            if (length >= *length_to(tree, street->to))
                continue;
            *length_to(tree, street->to) = length;
            tree.before[street->to] = street->last_but_one;
            tree.path_stops[street->to] = (int16_t)(tree.path_stops[from] + street->links);
            push(heap, length + street->to);
        }
    }
}

static inline void settle(Tree tree, int stop, const Street *streets, PathLength least) {
    if (!(least & SPARE_MASK))
        return;
    const Street *street = &streets[(least & SPARE_MASK) - 1];
    *length_to(tree, stop) = least & ~(PathLength)SPARE_MASK;
    tree.drive[stop] = length_in_ticks(least);
    tree.before[stop] = street->second;
    tree.path_stops[stop] = (int16_t)(tree.path_stops[street->to] + street->links);
}

/* As in PHAST, each stop is settled from those above it, with no heap. The spare bits say by which
 * street, so that finding the least takes no branch. */
static void sweep_down(const StreetGraph *graph, const Tree trees[TREES]) {
    for (int rank = graph->contracted - 1; rank >= 0; rank--) {
        int stop = graph->order[rank], count = graph->first[rank + 1] - graph->first[rank];
        const Street *streets = graph->streets + graph->first[rank];
        PathLength least[TREES];
#pragma GCC unroll 2
        for (int t = 0; t < TREES; t++)
            least[t] = length_to(*trees, stop)[t];
        for (int i = 0; i < count; i++) {
            const PathLength *above = length_to(*trees, streets[i].to);
            PathLength last = streets[i].length | (i + 1);
#pragma GCC unroll 2
            for (int t = 0; t < TREES; t++)
                least[t] = above[t] + last < least[t] ? above[t] + last : least[t];
        }
#pragma GCC unroll 2
        for (int t = 0; t < TREES; t++)
            settle(trees[t], stop, streets, least[t]);
    }
}

static Tree empty_tree(const City *city, int origin, PathLength *lengths) {
    size_t row = city_at(city, origin, 0), stops = (size_t)city->stops;
    Tree tree = {lengths, city->drive + row, city->before + row, city->path_stops + row};
    memset(tree.drive, -1, stops * sizeof(Ticks)); /* NO_WAY */
    memset(tree.before, -1, stops * sizeof(Stop));
    memset(tree.path_stops, 0, stops * sizeof(int16_t));
    for (int stop = 0; stop < city->stops; stop++)
        *length_to(tree, stop) = UNREACHED;
    return tree;
}

typedef struct {
    City *city;
    StreetGraph graph;
    int batches;
} Searches;

/* A batch's origins are consecutive, so that threads do not share the pages that they write. */
static void search_batch(void *context, int batch) {
    const Searches *job = context;
    int stops = job->city->stops, end = stops * (batch + 1) / job->batches;
    PathLength *lengths = allocate_aligned((size_t)stops * TREES * sizeof *lengths);
    Heap heap = {0};
    for (int first = stops * batch / job->batches; first < end; first += TREES) {
        Tree trees[TREES];
        for (int t = 0; t < TREES; t++) {
            int origin = min_int(first + t, end - 1); /* the last may come again, to no harm */
            trees[t] = empty_tree(job->city, origin, lengths + t);
            search_up(&job->graph, origin, trees[t], &heap);
        }
        sweep_down(&job->graph, trees);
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
