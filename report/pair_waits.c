#include "report/pair_waits.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

enum {
    SAMPLED_DESTINATIONS = 512,
    LEAST_PERIOD = 150, /* seconds */
    PAIR_SLOTS = 1 << 17,
    MAX_PAIRS = PAIR_SLOTS / 2,
};

/* To change takes this long at one stop, and otherwise the walk and a minute. */
static const double CHANGE_MINUTES = 2, SPARE_MINUTES = 1;
static const double TIE = 1e-9;

/* Riders, by the difference of offsets at which two departures coincide, and at which a connection
 * from the first run to the second, or from the second to the first, is just made. */
typedef struct {
    int first, second, period;
    float together[PHASES], to_second[PHASES], to_first[PHASES];
} Tally;

typedef struct {
    int run, next;        /* the next attractive hop from its stop, or -1 */
    double leaves, lasts; /* minutes: since the run began, and to its end stop */
    bool attractive, alights;
} HopChoice;

typedef struct {
    const JourneyModel *model;
    const ServiceRuns *runs;
    const int *headways;
    Labels *labels;
    int destination; /* an index of the model's */
    HopChoice *hops;
    int *first_choice; /* [stops], an attractive hop or -1 */
    int count;
    Tally **slots; /* [PAIR_SLOTS], a hash table */
} Tracer;

static double label(const Tracer *t, int field, int stop) {
    return labels_field(t->labels, field, stop, t->destination);
}

static double walk_only(const Tracer *t, int stop) {
    const JourneyModel *model = t->model;
    return real_get(model->walk_only_tables +
                        t->destination / BLOCK_DESTINATIONS * model->block_bytes,
                    true, stop * BLOCK_DESTINATIONS + t->destination % BLOCK_DESTINATIONS);
}

/* NULL for a pair that cannot be timed, or that there is no room for. */
static Tally *tally_of(Tracer *t, int a, int b) {
    int first = min_int(a, b), second = max_int(a, b);
    int period = (int)ticks_gcd(t->headways[a], t->headways[b]);
    if (a == b || period < LEAST_PERIOD)
        return NULL;
    size_t slot = ((size_t)first * 40503 + (size_t)second) * 2654435761U % PAIR_SLOTS;
    for (; t->slots[slot]; slot = (slot + 1) % PAIR_SLOTS)
        if (t->slots[slot]->first == first && t->slots[slot]->second == second)
            return t->slots[slot];
    if (t->count == MAX_PAIRS)
        return NULL;
    t->count++;
    t->slots[slot] = NEW(Tally, 1);
    *t->slots[slot] = (Tally){.first = first, .second = second, .period = period};
    return t->slots[slot];
}

static void read_choices(Tracer *t) {
    for (int stop = 0; stop < t->model->city->stops; stop++)
        t->first_choice[stop] = -1;
    for (int r = 0; r < t->runs->count; r++) {
        const LineRun *run = &t->runs->runs[r];
        double aboard = INFINITY;
        for (int hop = run_hops(run) - 1; hop >= 0; hop--) {
            int from = run_stop(run, hop), to = run_stop(run, hop + 1),
                at = t->runs->first_hop[r] + hop;
            double alight =
                fmin(walk_only(t, to), label(t, KEPT_TIME, to) + t->model->graph.transfer_cost);
            HopChoice *choice = &t->hops[at];
            choice->alights = alight + TIE < aboard;
            aboard = fmin(aboard, alight) + choice->lasts;
            choice->attractive =
                label(t, KEPT_FREQUENCY, from) > 0 && aboard + TIE < label(t, KEPT_TIME, from);
            if (choice->attractive) {
                choice->next = t->first_choice[from];
                t->first_choice[from] = at;
            }
        }
    }
}

static double share_of(const Tracer *t, int hop, int stop) {
    return t->runs->runs[t->hops[hop].run].frequency / label(t, KEPT_FREQUENCY, stop);
}

/* Further lines in the set take from a pair's saving, about in proportion to their departures. */
static void tally_choices(Tracer *t, int stop) {
    for (int i = t->first_choice[stop]; i >= 0; i = t->hops[i].next)
        for (int j = t->hops[i].next; j >= 0; j = t->hops[j].next) {
            Tally *tally = tally_of(t, t->hops[i].run, t->hops[j].run);
            if (!tally)
                continue;
            double lead = (t->hops[i].leaves - t->hops[j].leaves) *
                          (t->hops[i].run == tally->first ? 60 : -60);
            tally->together[phase_of(lround(lead), tally->period)] +=
                (float)(label(t, KEPT_RIDERS, stop) *
                        (share_of(t, i, stop) + share_of(t, j, stop)));
        }
}

/* Follows the walks from a stop to where its riders board, or returns -1. */
static int boarding_stop(const Tracer *t, int stop, double *minutes) {
    const StrategyGraph *graph = &t->model->graph;
    for (int steps = 0; t->first_choice[stop] < 0; steps++) {
        int best = -1;
        double least = INFINITY;
        for (int w = graph->first_walk[stop]; w < graph->first_walk[stop + 1]; w++) {
            double time =
                real_get(graph->walk_cost, true, w) + label(t, KEPT_TIME, graph->walk_to[w]);
            best = time < least ? w : best;
            least = fmin(least, time);
        }
        if (best < 0 || steps == graph->stops)
            return -1;
        *minutes += graph->walk_minutes[best];
        stop = graph->walk_to[best];
    }
    return stop;
}

static void tally_change(Tracer *t, const HopChoice *arrival, int stop, double riders) {
    double walk = 0;
    if (label(t, KEPT_TIME, stop) + t->model->graph.transfer_cost + TIE >= walk_only(t, stop) ||
        (stop = boarding_stop(t, stop, &walk)) < 0)
        return;
    double ready = arrival->leaves + arrival->lasts + fmax(CHANGE_MINUTES, walk + SPARE_MINUTES);
    for (int j = t->first_choice[stop]; j >= 0; j = t->hops[j].next) {
        Tally *tally = tally_of(t, arrival->run, t->hops[j].run);
        long lead = lround(60 * (ready - t->hops[j].leaves));
        if (tally && arrival->run == tally->first)
            tally->to_second[phase_of(lead, tally->period)] +=
                (float)(riders * share_of(t, j, stop));
        else if (tally)
            tally->to_first[phase_of(-lead, tally->period)] +=
                (float)(riders * share_of(t, j, stop));
    }
}

static void tally_destination(Tracer *t) {
    read_choices(t);
    for (int stop = 0; stop < t->model->city->stops; stop++)
        if (label(t, KEPT_RIDERS, stop) > 0)
            tally_choices(t, stop);
    for (int r = 0; r < t->runs->count; r++) {
        const LineRun *run = &t->runs->runs[r];
        double aboard = 0;
        for (int hop = 0, at = t->runs->first_hop[r]; hop < run_hops(run); hop++, at++) {
            int from = run_stop(run, hop);
            if (t->hops[at].attractive)
                aboard += label(t, KEPT_RIDERS, from) * share_of(t, at, from);
            if (t->hops[at].alights && aboard > 0)
                tally_change(t, &t->hops[at], run_stop(run, hop + 1), aboard);
            aboard = t->hops[at].alights ? 0 : aboard;
        }
    }
}

/* A connection in the very phase where it is just made may be missed, and counts so. */
static PairWaits waits_of(const Tally *tally, const int *headways) {
    PairWaits pair = {tally->first, tally->second, tally->period, {0}};
    double step = (double)tally->period / PHASES;
    double longer = max_int(headways[tally->first], headways[tally->second]);
    for (int k = 0; k < PHASES; k++) {
        if (tally->together[k] + tally->to_second[k] + tally->to_first[k] == 0)
            continue;
        for (int after = 1; after <= PHASES; after++) {
            double x = after * step, rest = tally->period - x;
            pair.waits[(k + after) % PHASES] +=
                (float)(x * (tally->to_second[k] - tally->together[k] * rest / longer));
            pair.waits[(k + PHASES - after) % PHASES] += (float)(x * tally->to_first[k]);
        }
    }
    return pair;
}

static HopChoice *list_hops(const ServiceRuns *runs) {
    HopChoice *hops = NEW(HopChoice, runs->hops), *next = hops;
    for (int r = 0; r < runs->count; r++) {
        double minutes = 0;
        for (int hop = 0; hop < run_hops(&runs->runs[r]); hop++, minutes += next++->lasts)
            *next =
                (HopChoice){.run = r, .leaves = minutes, .lasts = run_minutes(&runs->runs[r], hop)};
    }
    return hops;
}

static void tally_all(Tracer *t) {
    DoorToDoor *evaluator = door_to_door_new(t->model);
    door_to_door_set_runs(evaluator, t->runs->runs, t->runs->count);
    for (int i = 0; i < t->model->blocks * BLOCK_DESTINATIONS && t->model->destinations[i] >= 0;
         i++) {
        if (i % BLOCK_DESTINATIONS == 0)
            door_to_door_block(evaluator, i / BLOCK_DESTINATIONS,
                               &(JourneyRequest){.loads = &(Loads){0}, .keep = t->labels});
        t->destination = i;
        tally_destination(t);
    }
    door_to_door_free(evaluator);
}

PairList pair_waits(const City *city, const ServiceRuns *runs, const int *headways,
                    Perception perception) {
    JourneyModel *model = journey_model_new(
        city, perception, (JourneyOptions){.exact = true, .sample = SAMPLED_DESTINATIONS});
    Tracer tracer = {.model = model,
                     .runs = runs,
                     .headways = headways,
                     .labels = labels_new_for_one_block(model),
                     .hops = list_hops(runs),
                     .first_choice = NEW(int, city->stops),
                     .slots = NEW(Tally *, PAIR_SLOTS)};
    tally_all(&tracer);
    PairList list = {.pairs = NEW(PairWaits, tracer.count)};
    for (int slot = 0; slot < PAIR_SLOTS; slot++) {
        if (tracer.slots[slot])
            list.pairs[list.count++] = waits_of(tracer.slots[slot], headways);
        free(tracer.slots[slot]);
    }
    free(tracer.slots);
    free(tracer.first_choice);
    free(tracer.hops);
    labels_free(tracer.labels);
    journey_model_free(model);
    return list;
}
