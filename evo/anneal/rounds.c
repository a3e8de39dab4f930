#include "evo/anneal/rounds.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "evo/anneal/sweep.h"

static bool is_ahead(const Annealer *annealer, const Values *a, const Values *b) {
    const Chain *first = annealer->chains;
    double lead = weigh(first->penalties.weights, b) - weigh(first->penalties.weights, a);
    if (first->stage.soft_constraints && !annealer->best.values.violations)
        return lead > first->penalties.violation_price * (a->violations - b->violations);
    return a->violations != b->violations ? a->violations < b->violations : lead > 0;
}

static Chain *leading_chain(const Annealer *annealer) {
    Chain *leader = annealer->chains;
    for (int c = 1; c < annealer->count; c++)
        if (is_ahead(annealer, &annealer->chains[c].now.values, &leader->now.values))
            leader = &annealer->chains[c];
    return leader;
}

static void follow(Annealer *annealer, const Chain *leader) {
    for (int c = 0; c < annealer->count; c++)
        chain_resume(&annealer->chains[c], &leader->now.network, leader->now.values);
}

static void follow_the_best(Annealer *annealer) {
    for (int c = 0; c < annealer->count; c++) {
        chain_resume(&annealer->chains[c], &annealer->best.network, annealer->estimate);
        chain_note(&annealer->chains[c]);
    }
}

/* Chains that split the routes */

typedef struct {
    Annealer *annealer;
    int *routes; /* shuffled; each chain has an equal stretch */
} Split;

static int first_of(const Split *split, int c) {
    return c * split->annealer->best.network.count / split->annealer->count;
}

static int violations_of(Chain *chain, const Network *network) {
    return chain_measure(chain, network, false).violations;
}

/* Copies the donor's routes into the chain's network: all if that adds no violation, and else those
 * that add none. */
static void merge_routes(Chain *chain, const Network *donor, const int *routes, int count) {
    Network *network = &chain->now.network, trial = task_network(chain->task);
    int violations = violations_of(chain, network);
    network_copy(&trial, network);
    for (int i = 0; i < count; i++)
        route_copy(&trial.routes[routes[i]], &donor->routes[routes[i]]);
    if (violations_of(chain, &trial) <= violations)
        network_copy(network, &trial);
    for (int i = 0; i < 2 * count; i++) { /* twice, as one route may need another first */
        int r = routes[i % count];
        if (routes_run_alike(&network->routes[r], &donor->routes[r]) ||
            watch_says_stop(chain->task->watch))
            continue;
        route_copy(&trial.routes[r], &network->routes[r]);
        route_copy(&network->routes[r], &donor->routes[r]);
        if (violations_of(chain, network) > violations)
            route_copy(&network->routes[r], &trial.routes[r]);
    }
    network_free(&trial);
}

/* The leader takes in the routes that the others worked on, unless the whole is clearly worse. */
static void merge(const Split *split) {
    Annealer *annealer = split->annealer;
    Chain *leader = leading_chain(annealer);
    Individual alone = {.network = task_network(leader->task)};
    individual_copy(&alone, &leader->now);
    for (int c = 0; c < annealer->count; c++)
        if (&annealer->chains[c] != leader)
            merge_routes(leader, &annealer->chains[c].now.network,
                         split->routes + first_of(split, c),
                         first_of(split, c + 1) - first_of(split, c));
    chain_take(leader, &leader->now.network);
    const Values *merged = &leader->now.values;
    const double *weights = leader->penalties.weights;
    double rise = weigh(weights, merged) - weigh(weights, &alone.values);
    if (rise > alone.network.count * leader->cooling.temperature ||
        merged->violations > alone.values.violations ||
        stage_passes_cap(&leader->stage, &alone.values, merged))
        chain_resume(leader, &alone.network, alone.values);
    chain_note(leader);
    follow(annealer, leader);
    network_free(&alone.network);
}

static void sweep_own_routes(void *context, int c) {
    const Split *split = context;
    chain_sweep(&split->annealer->chains[c], split->routes + first_of(split, c),
                first_of(split, c + 1) - first_of(split, c));
}

static void split_a_sweep(Annealer *annealer) {
    int routes = annealer->best.network.count;
    Split split = {annealer, NEW(int, routes)};
    for (int r = 0; r < routes; r++)
        split.routes[r] = r;
    rng_shuffle(&annealer->rng, split.routes, routes);
    parallel_for(annealer->count, annealer->threads, sweep_own_routes, &split);
    merge(&split);
    free(split.routes);
}

/* Chains that work apart */

typedef struct {
    Chain *chains;
    double until; /* of the stage */
} Round;

static void sweep_all_routes(void *context, int c) {
    const Round *round = context;
    do
        chain_sweep(&round->chains[c], NULL, 0);
    while (chain_progress(&round->chains[c]) < round->until);
}

static void sweep_apart(Annealer *annealer, double until) {
    parallel_for(annealer->count, annealer->threads, sweep_all_routes,
                 &(Round){annealer->chains, fmin(until, 1)});
    follow(annealer, leading_chain(annealer));
}

void run_stage(Annealer *annealer, Stage stage, double share) {
    const SearchParams *params = &annealer->task.params;
    Span span = annealer_take_span(annealer, share);
    if (span.length <= 0)
        return;
    bool split = annealer_schedule(annealer, stage.goal, share).split_routes;
    double round = 1.0 / params->chains.meetings;
    if (!task_repeatable(&annealer->task))
        round = fmin(round, params->chains.longest_round_seconds / span.length);
    for (int c = 0; c < annealer->count; c++)
        chain_begin(&annealer->chains[c], stage, span);
    if (split)
        follow(annealer, leading_chain(annealer));
    Error error;
    for (double done = 0; done < 1 && annealer_check(annealer, &error);) {
        if (split)
            split_a_sweep(annealer);
        else
            sweep_apart(annealer, done + round);
        done = chain_progress(annealer->chains);
        annealer_review(annealer, done >= 1);
        /* A stage with soft constraints would lose its way if it were handed a feasible network. */
        if (annealer_migrate(annealer, fmax(1 - done, 0) * span.length) && !stage.soft_constraints)
            follow_the_best(annealer);
    }
}
