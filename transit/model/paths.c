#include "transit/model/paths.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/rng.h"

enum { STOPS_WORTH_THREADS = 300, BATCHES = 64 };

/* Compared by ticks, then by a tie. That favours more stops and then busier ones, which serve more
 * riders in the same time, and lastly adds a hash of each link. No two paths are equally long by
 * this measure, so the searches from all origins agree on which is shortest. */
__extension__ typedef __int128 Length;

/* One number holds the ticks, the tie and, in the heap, the stop, so that it compares at once. */
enum { STOP_BITS = 13, TICKS_SHIFT = STOP_BITS + 64 };
_Static_assert(MAX_CITY_STOPS <= 1 << STOP_BITS, "a stop fits below the tie");

static Length length_of(Ticks ticks, int64_t tie) {
    return ((Length)ticks << TICKS_SHIFT) + (Length)tie * (1 << STOP_BITS);
}

/* A tie below 0 has borrowed from the ticks, which rounding gives back. */
static Ticks ticks_of(Length length) {
    return (Ticks)((length + ((Length)1 << (TICKS_SHIFT - 1))) >> TICKS_SHIFT);
}

/* Each stop's share of all trip ends, in 2^14ths. Demand has not been checked yet. */
static int64_t *measure_trip_ends(const City *city) {
    double *ends = NEW(double, city->stops), total = 0;
    for (int from = 0; from < city->stops; from++)
        for (int to = 0; to < city->stops; to++) {
            double trips = city->demand[city_at(city, from, to)];
            if (trips == 0)
                continue;
            ends[from] += trips;
            ends[to] += trips;
            total += 2 * trips;
        }
    int64_t *shares = NEW(int64_t, city->stops);
    for (int stop = 0; stop < city->stops && total > 0 && isfinite(total); stop++)
        shares[stop] = (int64_t)(ends[stop] / total * (1 << 14));
    free(ends);
    return shares;
}

/* The length of each entry of city->neighbours. The parts of the tie leave room for their sums over
 * the longest path. A link that takes no time earns no bonus, or going to and fro on it would pay.
 */
static Length *measure_arcs(const City *city) {
    Length *arcs = NEW(Length, city->first_neighbour[city->stops]);
    int64_t *shares = measure_trip_ends(city);
    for (int from = 0; from < city->stops; from++) {
        for (int arc = city->first_neighbour[from]; arc < city->first_neighbour[from + 1]; arc++) {
            int to = city->neighbours[arc];
            size_t link = city_at(city, min_int(from, to), max_int(from, to));
            int64_t bonus = ((int64_t)1 << 49) + ((shares[from] + shares[to]) << 32);
            int64_t hash = 1 + (int64_t)(scramble(link) >> 32);
            arcs[arc] = length_of(city->link[link], city->link[link] > 0 ? hash - bonus : hash);
        }
    }
    free(shares);
    return arcs;
}

/* A binary heap of lengths with their stops. A stop that is reached again is simply added again. */
typedef struct {
    int size, room;
    Length *entries;
} Heap;

static void sift_up(Length *entries, int hole, Length entry) {
    for (; hole > 0 && entry < entries[(hole - 1) / 2]; hole = (hole - 1) / 2)
        entries[hole] = entries[(hole - 1) / 2];
    entries[hole] = entry;
}

static void push(Heap *heap, Length entry) {
    if (heap->size == heap->room) {
        heap->room = 2 * heap->room + 64;
        heap->entries = reallocate(heap->entries, (size_t)heap->room, sizeof entry);
    }
    sift_up(heap->entries, heap->size++, entry);
}

/* The hole goes to the bottom without a branch, and the last entry seldom rises from there. */
static Length pop(Heap *heap) {
    Length *entries = heap->entries, least = entries[0], last = entries[--heap->size];
    int hole = 0;
    for (int child = 1; child < heap->size; hole = child, child = 2 * child + 1) {
        child += entries[child + 1] < entries[child]; /* just past the end, `last` is still there */
        entries[hole] = entries[child];
    }
    sift_up(entries, hole, last);
    return least;
}

static void search_from(City *city, const Length *arcs, int origin, Length *lengths, Heap *heap) {
    size_t row = city_at(city, origin, 0);
    Ticks *drive = city->drive + row;
    Stop *before = city->before + row;
    int16_t *path_stops = city->path_stops + row;
    const int *first = city->first_neighbour;
    const Stop *neighbours = city->neighbours;
    for (int stop = 0, stops = city->stops; stop < stops; stop++) {
        lengths[stop] = (Length)1 << 126;
        drive[stop] = NO_WAY;
        before[stop] = -1;
        path_stops[stop] = 0;
    }
    lengths[origin] = 0;
    for (push(heap, origin); heap->size > 0;) {
        int from = (int)(pop(heap) & ((1 << STOP_BITS) - 1));
        if (drive[from] != NO_WAY)
            continue;
        Length so_far = lengths[from];
        drive[from] = ticks_of(so_far);
        path_stops[from] = (int16_t)(from == origin ? 1 : path_stops[before[from]] + 1);
        for (int arc = first[from]; arc < first[from + 1]; arc++) {
            Stop to = neighbours[arc];
            Length length = so_far + arcs[arc];
            if (length >= lengths[to])
                continue;
            lengths[to] = length;
            before[to] = (Stop)from;
            push(heap, length + to);
        }
    }
}

typedef struct {
    City *city;
    const Length *arcs;
    int batches;
} Searches;

/* A batch's origins are consecutive, so that threads do not share the pages that they write. */
static void search_batch(void *context, int batch) {
    const Searches *job = context;
    int stops = job->city->stops;
    Length *lengths = NEW(Length, stops);
    Heap heap = {0};
    for (int origin = stops * batch / job->batches; origin < stops * (batch + 1) / job->batches;
         origin++)
        search_from(job->city, job->arcs, origin, lengths, &heap);
    free(lengths);
    free(heap.entries);
}

void city_find_paths(City *city) {
    Length *arcs = measure_arcs(city);
    if (city->stops < STOPS_WORTH_THREADS)
        search_batch(&(Searches){city, arcs, 1}, 0);
    else
        parallel_for(BATCHES, 0, search_batch, &(Searches){city, arcs, BATCHES});
    free(arcs);
}
