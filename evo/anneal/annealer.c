#include "evo/anneal/annealer.h"

#include <stdlib.h>

#include "base/memory.h"

void annealer_close(Annealer *annealer) {
    for (int c = 0; annealer->chains && c < annealer->count; c++)
        chain_free(&annealer->chains[c]);
    free(annealer->chains);
    if (annealer->model)
        annealer->task.objective->model_free(annealer->model);
    network_free(&annealer->initial.network);
    network_free(&annealer->best.network);
}

Schedule annealer_schedule(const Annealer *annealer, Goal goal, double share) {
    const AnnealTask *task = &annealer->task;
    return schedule_for(&task->params, (Workload){task->input.problem, goal, task->threads,
                                                  task->chains, task_repeatable(task),
                                                  annealer->sweeps_in_budget, .share = share});
}

double annealer_share_left(const Annealer *annealer) {
    const AnnealTask *task = &annealer->task;
    double spent = task_repeatable(task) ? annealer->spent : clock_seconds() - annealer->began;
    Error error;
    bool over = watch_says_stop(task->watch) || !annealer_check(annealer, &error);
    return over ? 0 : fmax(1 - spent / annealer->budget, 0);
}

Span annealer_take_span(Annealer *annealer, double share) {
    Span span = {clock_seconds(), fmin(share, annealer_share_left(annealer)) * annealer->budget};
    annealer->spent += span.length;
    return span;
}

void annealer_tell(const Annealer *annealer, const char *measure, double value) {
    watch_tell(annealer->task.watch,
               (Progress){"annealing", 1 - annealer_share_left(annealer), 1, measure, value});
}

/* Any other violation outweighs all duplicates, which a user may allow. */
static Values score_exactly(const Annealer *annealer, const Network *network) {
    Values exact = annealer->task.objective->score(annealer->model, network);
    exact.violations +=
        (exact.violations ? MAX_ROUTES : 0) + count_duplicates(&annealer->task, network);
    return exact;
}

void annealer_confirm(Annealer *annealer, const Individual *estimated) {
    double began = clock_seconds();
    Individual exact = {score_exactly(annealer, &estimated->network), estimated->network};
    annealer->scored_at = clock_seconds();
    annealer->scoring_seconds = annealer->scored_at - began;
    if (annealer->best.network.count &&
        !goal_prefers(&annealer->goal, &exact.values, &annealer->best.values))
        return;
    individual_copy(&annealer->best, &exact);
    annealer->estimate = estimated->values;
    const Observer *observer = &annealer->task.on_best;
    if (observer->see)
        observer->see(observer->context, &exact.network, &exact.values);
}

static void confirm_the_best_chain(Annealer *annealer, bool now) {
    const Goal *goal = &annealer->chains->stage.goal;
    const Individual *best = &annealer->chains->best;
    for (int c = 1; c < annealer->count; c++)
        if (goal_prefers(goal, &annealer->chains[c].best.values, &best->values))
            best = &annealer->chains[c].best;
    double since = clock_seconds() - annealer->scored_at;
    bool due = now || task_repeatable(&annealer->task) ||
               annealer->scoring_seconds < annealer->task.params.time.scoring_share * since;
    bool unmeasured = best->values.costs[RIDER_COST] >= UNMEASURED &&
                      network_hash(&best->network) != network_hash(&annealer->best.network);
    if (due && (unmeasured || goal_prefers(goal, &best->values, &annealer->estimate)))
        annealer_confirm(annealer, best);
}

void annealer_review(Annealer *annealer, bool last_chance) {
    confirm_the_best_chain(annealer, last_chance);
    const Goal *goal = &annealer->goal;
    const Values *best = &annealer->best.values;
    Measure shown = goal->weights[RIDER_COST] > 0 ? RIDER_COST : OPERATOR_COST;
    if (goal->weights[!shown] > 0)
        annealer_tell(annealer, "best cost", weigh(goal->weights, best));
    else
        annealer_tell(annealer, annealer->task.objective->measures[shown], best->costs[shown]);
}

void annealer_restart(Annealer *annealer, Goal goal) {
    Chain *first = annealer->chains;
    annealer->goal = goal;
    const Network *best = &annealer->best.network;
    chain_resume(first, best, chain_measure(first, best, goal_needs_riders(&goal)));
    annealer->estimate = first->now.values;
    for (int c = 1; c < annealer->count; c++)
        chain_resume(&annealer->chains[c], &first->now.network, first->now.values);
}

static bool take_in(Annealer *annealer, Migrants migrants) {
    const Individual *best = NULL;
    for (int i = 0; i < migrants.count; i++)
        if (goal_prefers(&annealer->goal, &migrants.entries[i].values,
                         best ? &best->values : &annealer->best.values))
            best = &migrants.entries[i];
    if (best)
        annealer_confirm(
            annealer,
            &(Individual){chain_measure(annealer->chains, &best->network, true), best->network});
    bool taken = best && network_hash(&best->network) == network_hash(&annealer->best.network);
    migrants_free(&migrants);
    return taken;
}

bool annealer_migrate(Annealer *annealer, double span_left) {
    double ahead = task_repeatable(&annealer->task) ? span_left / annealer->budget : 0;
    return islands_due(&annealer->islands, 1 - annealer_share_left(annealer) - ahead) &&
           take_in(annealer, islands_meet(&annealer->islands, 1, &annealer->best));
}

bool annealer_finish(Annealer *annealer, Error *error) {
    if (annealer_check(annealer, error))
        take_in(annealer, islands_part(&annealer->islands, 1, &annealer->best));
    return annealer_check(annealer, error);
}

long annealer_tried(const Annealer *annealer) {
    long tried = 0;
    for (int c = 0; annealer->chains && c < annealer->count; c++)
        tried += annealer->chains[c].tried;
    return tried;
}

bool annealer_check(const Annealer *annealer, Error *error) {
    for (int c = 0; c < annealer->count; c++)
        if (!error_check(&annealer->chains[c].failure, error))
            return false;
    return error_check(&annealer->islands.failure, error);
}

bool annealer_check_distinct(const Annealer *annealer, Error *error) {
    const Individual *best = &annealer->best;
    return !best->values.violations || best->values.violations > MAX_ROUTES ||
           fail_input(error,
                      "found no network of %d different routes: lower `routes`, or give "
                      "`allow_duplicates`",
                      best->network.count);
}
