/* Journeys are found as in RAPTOR: ride every route from end to end, letting riders off and on at
 * each call, until no journey improves. A block of origins rides together. */
#include "transit/eval/runs.h"

#include <stdlib.h>

#include "base/memory.h"

static void add_run(Runs *runs, const City *city, const Route *route, bool backward) {
    size_t at = runs->first_visit[runs->count];
    for (int i = 0; i < route->length; i++, at++) {
        int stop = route->stops[backward ? route->length - 1 - i : i];
        Ticks hop = i > 0 ? city_hop(city, runs->visits[at - 1].stop, stop) : 0;
        runs->visits[at] = (Visit){stop, hop * (1 << BOARDING_BITS)};
    }
    runs->first_visit[++runs->count] = at;
}

Runs runs_new(const Problem *problem, const Network *network) {
    const Network *networks[] = {network, &problem->fixed};
    size_t visits = 0;
    for (int n = 0; n < 2; n++)
        for (int r = 0; r < networks[n]->count; r++)
            visits += 2 * (size_t)networks[n]->routes[r].length;
    Runs runs = {
        .first_visit = NEW(size_t, 2 * (network->count + problem->fixed.count) + 1),
        .visits = NEW(Visit, visits),
        .boarding = (problem->transfer << BOARDING_BITS) + 1,
    };
    for (int n = 0; n < 2; n++) {
        for (int r = 0; r < networks[n]->count; r++) {
            const Route *route = &networks[n]->routes[r];
            add_run(&runs, problem->city, route, false);
            if (!route->one_way)
                add_run(&runs, problem->city, route, true);
        }
    }
    return runs;
}

void runs_free(Runs *runs) {
    free(runs->first_visit);
    free(runs->visits);
}

#define INLINE static inline __attribute__((always_inline))

INLINE Journey quicker(Journey a, Journey b) {
    return a < b ? a : b;
}

/* Returns whether any journey improved. */
INLINE bool ride(const Runs *runs, int run, Journey (*best)[LANES]) {
    Journey aboard[LANES], changes[LANES] = {0}, boarding = runs->boarding;
    for (int lane = 0; lane < LANES; lane++)
        aboard[lane] = NO_JOURNEY;
    const Visit *end = runs->visits + runs->first_visit[run + 1];
    for (const Visit *visit = runs->visits + runs->first_visit[run]; visit < end; visit++) {
        Journey *here = best[visit->stop], hop = visit->hop;
#pragma omp simd
        for (int lane = 0; lane < LANES; lane++) {
            Journey waiting = here[lane], arriving = aboard[lane] + hop;
            here[lane] = quicker(waiting, arriving);
            changes[lane] |= here[lane] ^ waiting;
            aboard[lane] = quicker(arriving, waiting + boarding);
        }
    }
    for (int lane = 1; lane < LANES; lane++)
        changes[0] |= changes[lane];
    return changes[0] != 0;
}

INLINE void ride_until_settled(const Runs *runs, Journey (*best)[LANES]) {
    for (int run = 0, settled = 0; settled < runs->count; run = (run + 1) % runs->count)
        settled = ride(runs, run, best) ? 0 : settled + 1;
}

/* Whole numbers give the same answer with any instructions, so no back end has to be chosen. */
#ifdef __x86_64__
__attribute__((target("avx512f"))) static void settle_avx512(const Runs *runs,
                                                             Journey (*best)[LANES]) {
    ride_until_settled(runs, best);
}

__attribute__((target("avx2"))) static void settle_avx2(const Runs *runs, Journey (*best)[LANES]) {
    ride_until_settled(runs, best);
}
#endif

void runs_find_journeys(const Runs *runs, int stops, int first, Journey (*best)[LANES]) {
    for (int stop = 0; stop < stops; stop++)
        for (int lane = 0; lane < LANES; lane++)
            best[stop][lane] = stop == first + lane ? 0 : NO_JOURNEY;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) {
        (__builtin_cpu_supports("avx512f") ? settle_avx512 : settle_avx2)(runs, best);
        return;
    }
#endif
    ride_until_settled(runs, best);
}
