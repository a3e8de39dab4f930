/* First each end of the curve is annealed. Then each chain, again and again, picks an operator cost
 * between the ends and anneals the nearest network there. Every network on the way is offered to
 * the archive. */
#include "evo/pareto/front.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "evo/anneal/anneal.h"
#include "evo/anneal/initial.h"
#include "evo/anneal/memetic.h"
#include "evo/anneal/sweep.h"

/* Once the search is interrupted, scoring its networks stops after so long. */
static const double SECONDS_AFTER_INTERRUPT = 0.5;

static const double SECONDS_BETWEEN_SHOWS = 1;

typedef struct {
    Annealer *annealer;
    ParetoArchive all, *own; /* estimated: of all chains, and of each */
    ParetoArchive *exact;

    /* The round in hand. */
    long round;
    Stage stage;
    Span span;
    bool crossover;

    double shown_at, scoring_began;
} Tracer;

/* Operator costs span about two e-folds, and there must be time to score and write each network. */
static double band_width(const Annealer *annealer) {
    const SearchParams *params = &annealer->task.params;
    double stops = annealer->task.input.problem->city->stops;
    double each = annealer->scoring_seconds / annealer->threads + params->front.seconds_to_write;
    double points = task_repeatable(&annealer->task)
                        ? params->front.most_points * pow(150 / stops, 2)
                        : params->front.finishing_share * annealer->budget / each;
    return 2 / clamp(points, params->front.fewest_points, params->front.most_points);
}

static void offer(void *archive, const Network *network, const Values *values) {
    archive_offer(archive, network, values);
}

static void offer_all(ParetoArchive *archive, int count, const Individual *entries) {
    for (int i = 0; i < count; i++)
        archive_offer(archive, &entries[i].network, &entries[i].values);
}

static void gather(Tracer *tracer) {
    for (int c = 0; c < tracer->annealer->count; c++)
        offer_all(&tracer->all, tracer->own[c].count, tracer->own[c].entries);
}

/* So that a run which is killed leaves a front. The rider costs are still estimates. */
static void show_if_due(Tracer *tracer) {
    const Observer *observer = &tracer->annealer->task.on_best;
    if (!observer->see || clock_seconds() < tracer->shown_at + SECONDS_BETWEEN_SHOWS)
        return;
    for (int i = 0; i < tracer->all.count; i++)
        observer->see(observer->context, &tracer->all.entries[i].network,
                      &tracer->all.entries[i].values);
    tracer->shown_at = clock_seconds();
}

static void take_in(ParetoArchive *archive, Migrants migrants) {
    offer_all(archive, migrants.count, migrants.entries);
    migrants_free(&migrants);
}

static const Individual *entry_near(const ParetoArchive *archive, double operator_cost) {
    return &archive->entries[max_int(archive_find(archive, operator_cost), 0)];
}

/* The rider cost that a unit of operator cost buys thereabouts, or 0 if that is not known. */
static double slope_at(const ParetoArchive *archive, double operator_cost) {
    int above = min_int(archive_find(archive, 1.1 * operator_cost) + 1, archive->count - 1);
    const double *low = entry_near(archive, 0.9 * operator_cost)->values.costs;
    const double *high = archive->entries[above].values.costs;
    double run = high[OPERATOR_COST] - low[OPERATOR_COST];
    return run > 0 ? (low[RIDER_COST] - high[RIDER_COST]) / run : 0;
}

static double within_a_factor(double factor, Rng *rng) {
    return pow(factor, 2 * quick_uniform(rng) - 1);
}

static void explore(void *context, int c) {
    const Tracer *tracer = context;
    const ParetoArchive *all = &tracer->all;
    Chain *chain = &tracer->annealer->chains[c];
    Rng *rng = &chain->rng;
    /* Steps of the golden ratio spread evenly between the ends. */
    double place =
        fmod((double)(tracer->round * tracer->annealer->count + c + 1) * 0.6180339887, 1);
    double low = all->entries[0].values.costs[OPERATOR_COST] + 1e-6;
    double target =
        low * pow(all->entries[all->count - 1].values.costs[OPERATOR_COST] / low, place);
    const Individual *nearest = entry_near(all, target);
    Stage stage = tracer->stage;
    stage.goal = (Goal){{1, slope_at(all, target) * within_a_factor(1.3, rng)}, INFINITY};
    stage.first_heat *= chain->task->params.front.warm_start * within_a_factor(2.5, rng);
    chain_resume(chain, &nearest->network, nearest->values);
    chain_begin(chain, stage, tracer->span);
    if (tracer->crossover && quick_below(rng, 2))
        cross_networks(chain, &nearest->network,
                       &entry_near(all, target * within_a_factor(1.4, rng))->network);
    chain_finish_stage(chain);
}

/* Against the clock, time is kept to score the archive. */
static double share_to_explore(const Tracer *tracer) {
    const Annealer *annealer = tracer->annealer;
    double scoring = tracer->all.count * annealer->scoring_seconds / annealer->budget;
    double kept = fmax(annealer->task.params.front.finishing_share, scoring);
    return annealer_share_left(annealer) - (task_repeatable(&annealer->task) ? 0 : kept);
}

static void fill_in(Tracer *tracer) {
    Annealer *annealer = tracer->annealer;
    const SearchParams *params = &annealer->task.params;
    double share = share_to_explore(tracer);
    if (share <= 0 || !tracer->all.count)
        return;
    Goal goal = goal_within(OPERATOR_COST, INFINITY);
    tracer->crossover = annealer_schedule(annealer, goal, share).ample_time;
    Schedule schedule = annealer_schedule(annealer, goal, tracer->crossover ? share : share / 10);
    tracer->stage =
        (Stage){goal, .first_heat = schedule.first_heat, .last_heat = schedule.last_heat};
    long rounds = lround(clamp(share * annealer->sweeps_in_budget / params->front.round_sweeps,
                               params->front.fewest_rounds,
                               tracer->crossover ? 1e15 : params->front.most_rounds));
    for (; tracer->round < rounds && share_to_explore(tracer) > 0; tracer->round++) {
        tracer->span = annealer_take_span(annealer, share_to_explore(tracer) /
                                                        (double)(rounds - tracer->round));
        parallel_for(annealer->count, annealer->threads, explore, tracer);
        gather(tracer);
        if (islands_due(&annealer->islands, 1 - annealer_share_left(annealer)))
            take_in(&tracer->all,
                    islands_meet(&annealer->islands, tracer->all.count, tracer->all.entries));
        show_if_due(tracer);
        annealer_tell(annealer, "networks", tracer->all.count);
    }
}

/* With the bits of the index reversed, so that any first few are spread along the front. */
static int spread_index(int index, int places) {
    int spread = 0;
    for (int bit = 1; bit < places; bit *= 2)
        spread = 2 * spread + !!(index & bit);
    return spread;
}

static int power_of_two_from(int count) {
    int power = 1;
    while (power < count)
        power *= 2;
    return power;
}

/* A network that there is no time to score is left out. */
static void score_entry(void *context, int index) {
    const Tracer *tracer = context;
    const Annealer *annealer = tracer->annealer;
    const Watch *watch = annealer->task.watch;
    int at = spread_index(index, power_of_two_from(tracer->all.count));
    if (at >= tracer->all.count)
        return;
    Individual *entry = &tracer->all.entries[at];
    double end = clock_seconds() + annealer->scoring_seconds;
    if (watch_says_stop(watch) && end > tracer->scoring_began + SECONDS_AFTER_INTERRUPT)
        entry->values.violations = 1;
    else
        entry->values = annealer->task.objective->score(annealer->model, &entry->network);
}

static void anneal_an_end(Tracer *tracer, double share) {
    Annealer *annealer = tracer->annealer;
    anneal(annealer, share);
    offer_all(tracer->exact, 1, &annealer->best);
}

static void trim_chain(void *context, int c) {
    const Tracer *tracer = context;
    chain_trim(&tracer->annealer->chains[c], tracer->span.length);
}

/* A large city's few sweeps with riders would leave this end's cooling far too cold. */
static void trim_to_the_cheap_end(Tracer *tracer, double share) {
    Annealer *annealer = tracer->annealer;
    tracer->span = annealer_take_span(annealer, share);
    if (task_repeatable(&annealer->task))
        tracer->span.length = annealer->budget * annealer->task.params.initial.trimming_sweeps;
    parallel_for(annealer->count, annealer->threads, trim_chain, tracer);
    annealer_review(annealer, true);
    offer_all(tracer->exact, 1, &annealer->best);
    for (int c = 0; c < annealer->count; c++)
        chain_forget_moves(&annealer->chains[c]);
}

static void trace(Tracer *tracer, Goal cheapest) {
    Annealer *annealer = tracer->annealer;
    const SearchParams *params = &annealer->task.params;
    anneal_an_end(tracer, params->front.quickest_share);
    if (annealer_share_left(annealer) > 0) {
        annealer_restart(annealer, cheapest);
        double share = params->front.cheapest_share;
        bool trim =
            annealer_schedule(annealer, cheapest, share).trim && !goal_needs_riders(&cheapest);
        (trim ? trim_to_the_cheap_end : anneal_an_end)(tracer, share);
    }
    offer_all(&tracer->all, 1, &annealer->best);
    gather(tracer);
    fill_in(tracer);
    take_in(&tracer->all, islands_part(&annealer->islands, tracer->all.count, tracer->all.entries));
    take_in(tracer->exact,
            islands_part(&annealer->islands, tracer->exact->count, tracer->exact->entries));
    tracer->scoring_began = clock_seconds();
    parallel_for(power_of_two_from(tracer->all.count), annealer->threads, score_entry, tracer);
    offer_all(tracer->exact, tracer->all.count, tracer->all.entries);
}

bool trace_front(Annealer *annealer, Goal cheapest, ParetoArchive *front, Error *error) {
    Tracer tracer = {annealer,
                     {.band = band_width(annealer)},
                     NEW(ParetoArchive, annealer->count),
                     .exact = front};
    for (int c = 0; c < annealer->count; c++) {
        tracer.own[c].band = tracer.all.band;
        annealer->chains[c].observer = (Observer){offer, &tracer.own[c]};
        chain_note(&annealer->chains[c]);
    }
    trace(&tracer, cheapest);
    for (int c = 0; c < annealer->count; c++) {
        annealer->chains[c].observer = (Observer){0};
        archive_free(&tracer.own[c]);
    }
    archive_free(&tracer.all);
    free(tracer.own);
    return annealer_check(annealer, error) &&
           (front->count || annealer_check_distinct(annealer, error));
}
