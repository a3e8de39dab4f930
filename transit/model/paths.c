/* Shortest drives between all stops, by Dijkstra's algorithm from each. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/rng.h"
#include "transit/model/derive.h"

enum { STOPS_WORTH_THREADS = 300 };

/* Compared by ticks, then by `tie`. That favours more stops and then busier ones, which serve more
 * riders in the same time, and lastly adds a hash of each link. No two paths are equally long by
 * this measure, so the searches from all origins agree on which is shortest. */
typedef struct {
    Ticks ticks;
    int64_t tie;
} Length;

static bool shorter(Length a, Length b) {
    return a.ticks < b.ticks + (a.tie < b.tie);
}

/* Each stop's share of all trip ends, in 2^14ths. Demand has not been checked yet. */
static int64_t *measure_bustle(const City *city) {
    double *ends = NEW(double, city->stops), total = 0;
    for (int from = 0; from < city->stops; from++)
        for (int to = 0; to < city->stops; to++) {
            double trips = city->demand[city_at(city, from, to)];
            ends[from] += trips;
            ends[to] += trips;
            total += 2 * trips;
        }
    int64_t *bustle = NEW(int64_t, city->stops);
    for (int stop = 0; stop < city->stops && total > 0 && isfinite(total); stop++)
        bustle[stop] = (int64_t)(ends[stop] / total * (1 << 14));
    free(ends);
    return bustle;
}

/* The length of each entry of city->neighbours. The parts of `tie` leave room for their sums over
 * the longest path. A link that takes no time earns no bonus, or going to and fro on it would pay.
 */
static Length *measure_arcs(const City *city) {
    Length *arcs = NEW(Length, city->first_neighbour[city->stops]);
    int64_t *bustle = measure_bustle(city);
    for (int from = 0; from < city->stops; from++) {
        for (int arc = city->first_neighbour[from]; arc < city->first_neighbour[from + 1]; arc++) {
            int to = city->neighbours[arc];
            size_t link = city_at(city, min_int(from, to), max_int(from, to));
            int64_t bonus = ((int64_t)1 << 49) + ((bustle[from] + bustle[to]) << 32);
            int64_t hash = 1 + (int64_t)(scramble(link) >> 32);
            arcs[arc] = (Length){city->link[link], city->link[link] > 0 ? hash - bonus : hash};
        }
    }
    free(bustle);
    return arcs;
}

/* A binary heap of the stops that are reached but not yet settled. */
typedef struct {
    int size;
    Length length[MAX_CITY_STOPS]; /* by stop */
    Stop heap[MAX_CITY_STOPS];
    int16_t slot[MAX_CITY_STOPS]; /* by stop, into heap */
} Frontier;

static void place(Frontier *frontier, int slot, Stop stop) {
    frontier->heap[slot] = stop;
    frontier->slot[stop] = (int16_t)slot;
}

static void sift_up(Frontier *frontier, int slot, Stop stop) {
    for (; slot > 0; slot = (slot - 1) / 2) {
        Stop parent = frontier->heap[(slot - 1) / 2];
        if (!shorter(frontier->length[stop], frontier->length[parent]))
            break;
        place(frontier, slot, parent);
    }
    place(frontier, slot, stop);
}

static Stop pop_nearest(Frontier *frontier) {
    const Stop *heap = frontier->heap;
    Stop nearest = heap[0], last = heap[--frontier->size];
    int hole = 0;
    for (int child = 1; child < frontier->size; hole = child, child = 2 * child + 1) {
        /* Just past the end, `last` is still there to compare with. */
        child += shorter(frontier->length[heap[child + 1]], frontier->length[heap[child]]);
        if (!shorter(frontier->length[heap[child]], frontier->length[last]))
            break;
        place(frontier, hole, heap[child]);
    }
    place(frontier, hole, last);
    return nearest;
}

static void search_from(City *city, const Length *arcs, int origin, Frontier *frontier) {
    size_t row = city_at(city, origin, 0);
    Ticks *drive = city->drive + row;
    Stop *before = city->before + row;
    int16_t *path_stops = city->path_stops + row;
    for (int stop = 0; stop < city->stops; stop++) {
        frontier->length[stop] = (Length){INT64_MAX - 1, 0};
        drive[stop] = NO_WAY;
        before[stop] = -1;
    }
    frontier->length[origin] = (Length){0, 0};
    frontier->size = 1;
    place(frontier, 0, (Stop)origin);
    while (frontier->size > 0) {
        Stop from = pop_nearest(frontier);
        Length so_far = frontier->length[from];
        drive[from] = so_far.ticks;
        path_stops[from] = (int16_t)(from == origin ? 1 : path_stops[before[from]] + 1);
        for (int arc = city->first_neighbour[from]; arc < city->first_neighbour[from + 1]; arc++) {
            Stop to = city->neighbours[arc];
            Length length = {so_far.ticks + arcs[arc].ticks, so_far.tie + arcs[arc].tie};
            if (!shorter(length, frontier->length[to]))
                continue;
            frontier->length[to] = length;
            sift_up(frontier, before[to] < 0 ? frontier->size++ : frontier->slot[to], to);
            before[to] = from;
        }
    }
}

static void search_from_every(City *city, const Length *arcs, int first, int step) {
    Frontier *frontier = reallocate(NULL, 1, sizeof *frontier);
    for (int origin = first; origin < city->stops; origin += step)
        search_from(city, arcs, origin, frontier);
    free(frontier);
}

void city_find_paths(City *city) {
    enum { SHARES = 64 };
    Length *arcs = measure_arcs(city);
    if (city->stops < STOPS_WORTH_THREADS) {
        search_from_every(city, arcs, 0, 1);
    } else {
#pragma omp parallel for schedule(dynamic)
        for (int share = 0; share < SHARES; share++)
            search_from_every(city, arcs, share, SHARES);
    }
    free(arcs);
}
