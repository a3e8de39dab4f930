/* Simulated annealing over the offsets, on the sum of report/pair_waits.h. */
#include "report/timetable.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/rng.h"
#include "report/pair_waits.h"

enum { STEP = 30 /* seconds between the offsets that are tried */, MAX_RESTARTS = 16 };
static const double MOVES_A_RUN = 5000, PAIRS_READ = 4e7; /* in one anneal, and at most in all */
static const double FIRST_HEAT = 0.3, LAST_HEAT = 1e-3;   /* as shares of a run's range of waits */

typedef struct {
    int headway, offset; /* seconds */
    int partner;         /* the pattern's other direction, or -1 */
    int turn, slack;     /* that one leaves from `turn` to `turn + slack` after this one */
    int first_pair, end_pair;
} Direction;

typedef struct {
    int count;
    Direction *runs;
    const PairWaits **pairs; /* each run's together */
    Rng rng;
} Timetable;

static int modulo(long value, int period) {
    return (int)((value % period + period) % period);
}

static double waits_with(const Timetable *t, int r, int but_for) {
    double sum = 0;
    for (int i = t->runs[r].first_pair; i < t->runs[r].end_pair; i++) {
        const PairWaits *pair = t->pairs[i];
        if (pair->first != but_for && pair->second != but_for)
            sum += pair->waits[phase_of(t->runs[pair->second].offset - t->runs[pair->first].offset,
                                        pair->period)];
    }
    return sum;
}

static double pattern_waits(const Timetable *t, int r) {
    int partner = t->runs[r].partner;
    return waits_with(t, r, -1) + (partner < 0 ? 0 : waits_with(t, partner, r));
}

/* Moves the other direction no further than it must for the buses to get round. */
static void set_offset(Timetable *t, int r, long offset) {
    Direction *run = &t->runs[r];
    run->offset = modulo(offset, run->headway);
    if (run->partner < 0)
        return;
    int *other = &t->runs[run->partner].offset;
    int rest = modulo((long)*other - run->offset - run->turn, run->headway);
    if (rest > run->slack)
        rest = rest - run->slack < run->headway - rest ? run->slack : 0;
    *other = modulo((long)run->offset + run->turn + rest, run->headway);
}

/* Shifts a run a little or anywhere, alone or with its other direction. Returns the change. */
static double try_move(Timetable *t, double heat) {
    int r = quick_below(&t->rng, t->count), kind = quick_below(&t->rng, 4);
    Direction *run = &t->runs[r], *other = run->partner < 0 ? run : &t->runs[run->partner];
    int was = run->offset, other_was = other->offset;
    int steps =
        kind & 1 ? quick_below(&t->rng, run->headway / STEP + 1) : quick_below(&t->rng, 9) - 4;
    double before = pattern_waits(t, r);
    if (kind & 2)
        other->offset = modulo(other_was + STEP * steps, other->headway);
    set_offset(t, r, was + STEP * steps);
    double change = pattern_waits(t, r) - before;
    if (change <= -heat * log(quick_uniform(&t->rng)))
        return change;
    other->offset = other_was;
    run->offset = was;
    return 0;
}

static double mean_range(const PairList *list, int runs) {
    double sum = 0;
    for (const PairWaits *pair = list->pairs; pair != list->pairs + list->count; pair++) {
        float least = INFINITY, most = -INFINITY;
        for (int k = 0; k < PHASES; k++) {
            least = fminf(least, pair->waits[k]);
            most = fmaxf(most, pair->waits[k]);
        }
        sum += most - least;
    }
    return sum / runs;
}

/* Leaves the best of several anneals, each from where the one before ended. */
static void anneal(Timetable *t, const PairList *list) {
    double affordable = PAIRS_READ * t->count / (8.0 * list->count);
    double moves = fmin(MOVES_A_RUN * t->count, affordable), range = mean_range(list, t->count);
    double waits = 0, least = 0, cooling = pow(LAST_HEAT / FIRST_HEAT, 1 / moves);
    size_t bytes = (size_t)t->count * sizeof(Direction);
    Direction *best = memcpy(allocate(1, bytes), t->runs, bytes);
    for (int restart = 0; restart < fmin(MAX_RESTARTS, affordable / moves); restart++) {
        double heat = FIRST_HEAT * range;
        for (long move = 0; move < (long)moves; move++)
            waits += try_move(t, heat *= cooling);
        if (waits < least)
            memcpy(best, t->runs, bytes);
        least = fmin(least, waits);
    }
    memcpy(t->runs, best, bytes);
    free(best);
}

static void index_pairs(Timetable *t, const PairList *list) {
    t->pairs = NEW(const PairWaits *, 2 * list->count);
    for (int i = 0; i < list->count; i++) {
        t->runs[list->pairs[i].first].end_pair++;
        t->runs[list->pairs[i].second].end_pair++;
    }
    for (int r = 0, used = 0; r < t->count; r++) {
        t->runs[r].first_pair = used;
        used += t->runs[r].end_pair;
        t->runs[r].end_pair = t->runs[r].first_pair;
    }
    for (int i = 0; i < list->count; i++) {
        t->pairs[t->runs[list->pairs[i].first].end_pair++] = &list->pairs[i];
        t->pairs[t->runs[list->pairs[i].second].end_pair++] = &list->pairs[i];
    }
}

/* The time that rounding up to whole buses adds to a round trip may be spent at either end. */
static void add_pattern(Timetable *t, const Pattern *pattern, const City *city, double layover) {
    Direction run = {.headway = pattern_headway_seconds(pattern), .partner = -1};
    int r = t->count++;
    t->runs[r] = run;
    if (pattern->route.one_way)
        return;
    long turn = lround(60 * (pattern_minutes(pattern, city) + layover));
    run.turn = modulo(turn, run.headway);
    run.slack = pattern_is_bus(pattern) ? modulo(-2 * turn, run.headway) : run.headway;
    t->runs[r] = t->runs[t->count++] = run;
    t->runs[r].partner = r + 1;
    t->runs[r + 1].partner = r;
    set_offset(t, r, 0);
}

Offsets *timetable_offsets(const City *city, const Service *service, Perception perception,
                           double layover_minutes) {
    ServiceRuns runs = service_runs_new(service, city);
    Timetable t = {.runs = NEW(Direction, runs.count)};
    for (int p = 0; p < service->count; p++)
        add_pattern(&t, &service->patterns[p], city, layover_minutes);
    int *headways = NEW(int, t.count);
    for (int r = 0; r < t.count; r++)
        headways[r] = t.runs[r].headway;
    PairList list = pair_waits(city, &runs, headways, perception);
    index_pairs(&t, &list);
    if (list.count > 0)
        anneal(&t, &list);
    Offsets *offsets = NEW(Offsets, service->count);
    for (int p = 0; p < service->count; p++)
        for (int r = runs.first_run[p]; r < runs.first_run[p + 1]; r++)
            offsets[p].seconds[r - runs.first_run[p]] = t.runs[r].offset;
    free(list.pairs);
    free(headways);
    free(t.pairs);
    free(t.runs);
    service_runs_free(&runs);
    return offsets;
}
