/* Gives each chain a first network, and measures the pace that the schedule needs. */
#include "base/memory.h"
#include "base/parallel.h"
#include "evo/anneal/annealer.h"
#include "evo/anneal/initial.h"
#include "evo/anneal/sweep.h"

typedef struct {
    Annealer *annealer;
    bool shared, trim;
    bool lean; /* a network that the policy has built to the end is not trimmed */
} Startup;

static void construct(const Annealer *annealer, Chain *chain, double policy_share) {
    const AnnealTask *task = &annealer->task;
    if (task_repeatable(task))
        chain_construct(chain, INFINITY, task->params.initial.repair_sweeps);
    else
        chain_construct(chain, annealer->began + policy_share * annealer->budget,
                        task->params.initial.repair_share * annealer->budget);
}

/* Under a cap that the first network passes, too much would have to be put back. */
static void trim(const Annealer *annealer, Chain *chain) {
    const AnnealTask *task = &annealer->task;
    if (goal_has_cap(&task->goal)) {
        Values values = chain_measure(chain, &chain->now.network, true);
        if (goal_excess(&task->goal, &values))
            return;
    }
    chain_trim(chain,
               annealer->budget * (task_repeatable(task) ? task->params.initial.trimming_sweeps
                                                         : task->params.initial.trimming_share));
}

/* A few sweeps downhill, which also gauge the rises and the pace. */
static double warm_up(const Annealer *annealer, Chain *chain) {
    const SearchParams *params = &annealer->task.params;
    int sweeps = params->initial.warm_up_sweeps;
    double began = clock_seconds(), heat = params->initial.warm_up_heat;
    double seconds =
        fmax(annealer->began + params->initial.warm_up_share * annealer->budget - began,
             0.01 * annealer->budget);
    chain_begin(chain, (Stage){annealer->goal, .first_heat = heat, .last_heat = heat},
                (Span){began, task_repeatable(&annealer->task) ? sweeps : seconds});
    while (chain->sweeps < sweeps && chain_progress(chain) < 1)
        chain_sweep(chain, NULL, 0);
    return chain->sweeps / (clock_seconds() - began);
}

static void start_chain(void *context, int c) {
    const Startup *startup = context;
    Annealer *annealer = startup->annealer;
    Chain *chain = &annealer->chains[c];
    if (!startup->shared)
        construct(annealer, chain, annealer->task.params.initial.policy_share);
    if (chain->failure.kind != ERROR_NONE)
        return;
    if (c == 0) {
        annealer_confirm(annealer, &chain->now);
        annealer->estimate = annealer->best.values; /* the chain has no rider cost yet */
        individual_copy(&annealer->initial, &annealer->best);
    }
    bool trimmed = startup->trim && !(startup->lean && chain->with_policy);
    if (trimmed)
        trim(annealer, chain);
    chain_end_construction(chain);
    if (c == 0 && !trimmed)
        annealer->estimate = chain->now.values;
    chain->pace = warm_up(annealer, chain);
}

static void start_chains(Annealer *annealer, const Schedule *schedule) {
    const AnnealTask *task = &annealer->task;
    Startup startup = {annealer, schedule->shared_start && task->policy.build,
                       schedule->trim && !task->start,
                       task->policy.lean && !goal_has_cap(&task->goal)};
    if (startup.shared) {
        construct(annealer, annealer->chains,
                  startup.trim && !startup.lean ? task->params.initial.trimmed_policy_share
                                                : task->params.initial.shared_policy_share);
        if (annealer->chains->failure.kind != ERROR_NONE)
            return;
        for (int c = 1; c < annealer->count; c++)
            chain_construct_like(&annealer->chains[c], annealer->chains);
    }
    parallel_for(annealer->count, annealer->threads, start_chain, &startup);
    double pace = 0;
    for (int c = 0; c < annealer->count; c++)
        pace = fmax(pace, annealer->chains[c].pace);
    annealer->sweeps_in_budget = task_repeatable(task) ? annealer->budget : pace * annealer->budget;
}

Schedule annealer_prepare(Annealer *annealer, const AnnealTask *task) {
    *annealer = (Annealer){.task = *task, .rng = task->rng, .goal = task->goal};
    task = &annealer->task;
    Schedule schedule = annealer_schedule(annealer, task->goal, 1);
    annealer->model = task->objective->model_new(&task->input);
    annealer->initial.network = task_network(task);
    annealer->best.network = task_network(task);
    annealer->chains = NEW(Chain, schedule.chains);
    annealer->count = schedule.chains;
    annealer->threads = min_int(task->threads, annealer->count);
    annealer->began = clock_seconds();
    annealer->budget = task_repeatable(task) ? task->iterations
                                             : fmax(task->watch->deadline - annealer->began, 1e-3);
    for (int c = 0; c < annealer->count; c++) {
        chain_open(&annealer->chains[c], task, annealer->model, rng_fork(task->rng, (uint64_t)c));
        annealer->chains[c].slow_evaluation = schedule.slow_evaluation;
        annealer->chains[c].by_estimates = schedule.by_estimates && task->objective->estimate;
    }
    return schedule;
}

bool annealer_open(Annealer *annealer, const AnnealTask *task, Error *error) {
    Schedule schedule = annealer_prepare(annealer, task);
    start_chains(annealer, &schedule);
    if (!annealer_check(annealer, error))
        return false;
    annealer_review(annealer, true);
    if (!task->alone)
        annealer->islands = islands_open(task->input.problem->limits.routes, task->input.room,
                                         annealer->sweeps_in_budget);
    return annealer_check(annealer, error);
}
