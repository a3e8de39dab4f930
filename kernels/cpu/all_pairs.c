/* All-pairs routing, with origins in the vector lanes.
 *
 * best[stop] holds a time from each of a block of origins. Riding a run carries the best on-board
 * time along it: add the hop, let riders off, let riders on at the price of a transfer. Rounds over
 * all runs repeat until nothing changes. The first boarding pays too, and is refunded at the end.
 *
 * Lanes are 8, 16 or 32 bits wide. The narrow ones saturate at NEVER, and a result that comes too
 * close to that is computed again in wider ones. */
#include "kernels/cpu/times.h"

enum { BLOCK_VECS = 2, BLOCK_BYTES = BLOCK_VECS * 4 * LANES };

/* LANES times from `index`, each in 32 bits. */
INLINE Ints widen(int bytes, const void *times, size_t index) {
    const void *from = (const char *)times + index * bytes;
#if defined(PATH_AVX512)
    if (bytes < 4)
        return (Ints)(bytes == 1 ? _mm512_cvtepu8_epi32(_mm_loadu_si128(from))
                                 : _mm512_cvtepu16_epi32(_mm256_loadu_si256(from)));
#elif defined(PATH_AVX2)
    if (bytes < 4)
        return (Ints)(bytes == 1 ? _mm256_cvtepu8_epi32(_mm_loadl_epi64(from))
                                 : _mm256_cvtepu16_epi32(_mm_loadu_si128(from)));
#endif
    Ints wide;
    UNROLL
    for (int k = 0; k < LANES; k++) {
        wide[k] = (int32_t)time_at(bytes, from, (size_t)k);
    }
    return wide;
}

/* One network, prepared for one width of lane. */
typedef struct {
    int stops, runs;
    const int32_t *run_starts;
    const Call *calls;
    uint32_t *hops; /* `repeated`, for each call from the network's first */
    uint32_t transfer;
    Times *best; /* [stops][BLOCK_VECS] */
} Runs;

/* Returns whether any time improved. */
INLINE bool ride_all(int bytes, Runs runs) {
    const Times transfer = runs.transfer + (Times){0};
    const Times nobody = repeated(bytes, never(bytes)) + (Times){0};
    const uint32_t *hop = runs.hops;
    Times changed = {0};
    for (int run = 0; run < runs.runs; run++) {
        Times riding[BLOCK_VECS] = {nobody, nobody};
        const Call *end = runs.calls + runs.run_starts[run + 1];
        for (const Call *call = runs.calls + runs.run_starts[run]; call < end; call++, hop++) {
            Times *best = runs.best + (size_t)call->stop * BLOCK_VECS;
            UNROLL
            for (int v = 0; v < BLOCK_VECS; v++) {
                Times waiting = best[v], arriving = later_by(bytes, riding[v], *hop + (Times){0});
                best[v] = sooner(bytes, waiting, arriving);
                changed |= best[v] ^ waiting;
                riding[v] = sooner(bytes, arriving, later_by(bytes, waiting, transfer));
            }
        }
    }
    uint32_t any = 0;
    for (int k = 0; k < LANES; k++)
        any |= changed[k];
    return any;
}

INLINE void route_block(int bytes, Runs runs, int first_origin, int most_rounds) {
    for (int i = 0; i < runs.stops * BLOCK_VECS; i++)
        runs.best[i] = repeated(bytes, never(bytes)) + (Times){0};
    int origins = min_int(BLOCK_BYTES / bytes, runs.stops - first_origin);
    for (int k = 0; k < origins; k++)
        memset((char *)runs.best + (size_t)(first_origin + k) * BLOCK_BYTES + k * bytes, 0,
               (size_t)bytes);
    for (int round = 0; round < most_rounds && ride_all(bytes, runs); round++)
        continue;
}

/* Adds a block's journeys to the totals, and returns the longest time in it short of NEVER. */
INLINE float tally_block(int bytes, const AllPairs *op, int index, Runs runs, int first_origin,
                         JourneyTotals *totals) {
    const RoutedNetwork network = op->networks[index];
    size_t stride = (size_t)origin_stride(runs.stops), matrix = runs.stops * stride;
    int origins = min_int(BLOCK_BYTES / bytes, runs.stops - first_origin);
    const float *demand = op->cities.demand + network.city * matrix + first_origin;
    float *minutes = op->minutes ? op->minutes + index * matrix + first_origin : NULL;
    const Vec zero = splat(0), limit = splat((float)never(bytes));
    Vec longest = zero, missed = zero, trip = zero, served = zero;
    for (int stop = 0; stop < runs.stops; stop++) {
        for (int k = 0; k < origins; k += LANES) {
            Ints paid = widen(bytes, runs.best + (size_t)stop * BLOCK_VECS, (size_t)k);
            Vec time = __builtin_convertvector(paid, Vec), trips = load(demand + stop * stride + k);
            Vec units = rectify(__builtin_convertvector(paid - (int)network.transfer_units, Vec));
            Vec carried = if_greater(limit, time, trips, zero);
            longest = larger(longest, if_greater(limit, time, time, zero));
            missed += where_positive(trips - carried, splat(1));
            served += carried;
            trip += carried * units;
            if (minutes)
                store(minutes + stop * stride + k,
                      if_greater(limit, time, units * network.unit_minutes, splat(INFINITY)));
        }
        if (stop % 16 == 15 || stop == runs.stops - 1) { /* floats hold only short sums well */
            totals->trip_minutes += (double)sum_lanes(trip) * network.unit_minutes;
            totals->served += sum_lanes(served);
            trip = served = zero;
        }
    }
    totals->unconnected_pairs += (int64_t)sum_lanes(missed);
    return max_lanes(longest);
}

/* Returns false if the lanes were too narrow. A stop that was wrongly left at NEVER would lie one
 * transfer and one hop beyond some stop that was not, so it is enough to check those. */
INLINE bool time_journeys(int bytes, const AllPairs *op, int index, Runs runs) {
    const Call *calls = runs.calls + runs.run_starts[0];
    uint32_t longest_hop = 0, transfer = op->networks[index].transfer_units;
    for (int i = 0, count = runs.run_starts[runs.runs] - runs.run_starts[0]; i < count; i++) {
        runs.hops[i] = repeated(bytes, calls[i].units);
        longest_hop = calls[i].units > longest_hop ? calls[i].units : longest_hop;
    }
    runs.transfer = repeated(bytes, transfer);
    JourneyTotals totals = {0};
    for (int origin = 0; origin < runs.stops; origin += BLOCK_BYTES / bytes) {
        route_block(bytes, runs, origin, INT32_MAX);
        double longest = tally_block(bytes, op, index, runs, origin, &totals);
        if (bytes < 4 && longest + longest_hop + transfer >= never(bytes))
            return false;
    }
    op->totals[index] = totals;
    return true;
}

/* The same routing, with hops that cost nothing and boardings that cost 1. */
static void count_boardings(Runs runs, uint8_t *boardings) {
    memset(runs.hops, 0,
           (size_t)(runs.run_starts[runs.runs] - runs.run_starts[0]) * sizeof *runs.hops);
    runs.transfer = repeated(1, 1);
    int stride = origin_stride(runs.stops);
    for (int origin = 0; origin < runs.stops; origin += BLOCK_BYTES) {
        route_block(1, runs, origin, MANY_BOARDINGS - 1);
        for (size_t stop = 0; stop < (size_t)runs.stops; stop++)
            for (int v = 0; v < BLOCK_VECS && origin + v * (int)sizeof(Times) < stride; v++) {
                Times fewest = sooner(1, runs.best[stop * BLOCK_VECS + v],
                                      repeated(1, MANY_BOARDINGS) + (Times){0});
                memcpy(boardings + stop * stride + origin + v * sizeof fewest, &fewest,
                       sizeof fewest);
            }
    }
}

void PATH(all_pairs)(Queue *queue, const AllPairs *op) {
    int stops = op->cities.stops;
    for (int index = 0; index < op->count; index++) {
        const RoutedNetwork *network = &op->networks[index];
        Runs runs = {.stops = stops,
                     .runs = network->runs,
                     .run_starts = op->run_starts + network->first_run,
                     .calls = op->calls};
        Arena *scratch = host_scratch(queue);
        runs.hops = TAKE(scratch, uint32_t, runs.run_starts[runs.runs] - runs.run_starts[0]);
        runs.best = TAKE(scratch, Times, stops * BLOCK_VECS);

        bool done = network->typical_units < never(1) && time_journeys(1, op, index, runs);
        done = done || (network->typical_units < never(2) && time_journeys(2, op, index, runs));
        if (!done)
            time_journeys(4, op, index, runs);
        if (op->boardings)
            count_boardings(runs, op->boardings + (size_t)index * stops * origin_stride(stops));
    }
}
