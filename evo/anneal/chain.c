#include "evo/anneal/chain.h"

#include <stdlib.h>

#include "base/memory.h"

Network task_network(const AnnealTask *task) {
    return network_new(task->input.problem->limits.routes, task->input.room);
}

void chain_open(Chain *chain, const AnnealTask *task, const void *model, Rng rng) {
    const Problem *problem = task->input.problem;
    int routes = problem->limits.routes;
    *chain = (Chain){.task = task,
                     .problem = problem,
                     .space = {problem, task->lines},
                     .objective = task->objective,
                     .rng = rng,
                     .with_policy = task->policy.build != NULL};
    chain->now.network = task_network(task);
    chain->best.network = task_network(task);
    chain->trial = network_new(2, task->input.room);
    chain->unconfirmed = network_new(1, task->input.room);
    chain->offers = network_new(MOST_OFFERS, task->input.room);
    chain->order = NEW(int, routes);
    chain->hashes = NEW(uint64_t, routes + problem->fixed.count);
    for (int r = 0; r < problem->fixed.count; r++)
        chain->hashes[routes + r] = route_hash(&problem->fixed.routes[r]);
    chain->evaluator = task->objective->evaluator_new(model);
}

void chain_free(Chain *chain) {
    if (chain->evaluator)
        chain->objective->evaluator_free(chain->evaluator);
    network_free(&chain->now.network);
    network_free(&chain->best.network);
    network_free(&chain->trial);
    network_free(&chain->unconfirmed);
    network_free(&chain->offers);
    free(chain->order);
    free(chain->hashes);
}

bool is_duplicate(const AnnealTask *task, const Network *network, int route) {
    const Network *fixed = &task->input.problem->fixed;
    const Route *own = &network->routes[route];
    if (task->allow_duplicates || !own->length)
        return false;
    for (int other = 0; other < route; other++)
        if (routes_equal(own, &network->routes[other]))
            return true;
    for (int other = 0; other < fixed->count; other++)
        if (!fixed->routes[other].one_way && routes_equal(own, &fixed->routes[other]))
            return true;
    return false;
}

int count_duplicates(const AnnealTask *task, const Network *network) {
    int duplicates = 0;
    for (int r = 0; r < network->count; r++)
        duplicates += is_duplicate(task, network, r);
    return duplicates;
}

Values chain_measure(Chain *chain, const Network *network, bool riders) {
    const Objective *objective = chain->objective;
    void *evaluator = chain->evaluator;
    objective->push(evaluator, riders);
    for (int r = 0; r < network->count; r++) {
        if (riders && chain->slow_evaluation && watch_says_stop(chain->task->watch)) {
            objective->pop(evaluator);
            Values values = chain_measure(chain, network, false);
            values.costs[RIDER_COST] = UNMEASURED;
            return values;
        }
        objective->add(evaluator, &network->routes[r]);
    }
    const Network none = {0};
    objective->prepare(evaluator, &none);
    Values values = {.costs[OPERATOR_COST] = objective->operator_cost(evaluator, &none)};
    values.violations =
        objective->violations(evaluator, &none) + count_duplicates(chain->task, network);
    if (riders)
        values.costs[RIDER_COST] =
            objective->rider_cost(evaluator, &none, INFINITY, &values.violations);
    objective->pop(evaluator);
    return values;
}

void chain_resume(Chain *chain, const Network *network, Values values) {
    network_copy(&chain->now.network, network);
    chain->now.values = values;
    chain->duplicates = values.violations ? count_duplicates(chain->task, network) : 0;
    for (int r = 0; r < network->count; r++)
        chain->hashes[r] = route_hash(&network->routes[r]);
}

void chain_take(Chain *chain, const Network *network) {
    chain_resume(chain, network, chain_measure(chain, network, true));
}

void chain_note(Chain *chain) {
    const Goal *goal = &chain->stage.goal;
    if (goal_prefers(goal, &chain->now.values, &chain->best.values))
        individual_copy(&chain->best, &chain->now);
    if (chain->observer.see && goal_needs_riders(goal) &&
        chain->now.values.costs[RIDER_COST] < UNMEASURED)
        chain->observer.see(chain->observer.context, &chain->now.network, &chain->now.values);
}

/* The median rise and the prices carry over from the last stage, unless a cap comes or goes. */
void chain_begin(Chain *chain, Stage stage, Span span) {
    const SearchParams *params = &chain->task->params;
    const Values *now = &chain->now.values;
    const Goal *old = &chain->stage.goal, *goal = &stage.goal;
    double before = weigh(old->weights, now), after = weigh(goal->weights, now) + 1e-12;
    if (before > 0 && goal_has_cap(old) == goal_has_cap(goal)) {
        cooling_rescale(&chain->cooling, after / before);
    } else {
        chain->cooling = cooling_new(params, after / chain->now.network.count);
        chain->penalties = penalties_new(params, goal, now);
    }
    chain->stage = stage;
    chain->span = span;
    chain->sweeps = 0;
    chain->penalties.progress = 0;
    chain_update(chain, 0);
    individual_copy(&chain->best, &chain->now);
}

double chain_progress(const Chain *chain) {
    const Watch *watch = chain->task->watch;
    double now = clock_seconds();
    if (watch_interrupted(watch) || (watch->deadline > 0 && now >= watch->deadline) ||
        chain->failure.kind != ERROR_NONE || chain->span.length <= 0)
        return 1;
    return (task_repeatable(chain->task) ? chain->sweeps : now - chain->span.began) /
           chain->span.length;
}

void chain_update(Chain *chain, double progress) {
    const SearchParams *params = &chain->task->params;
    const Stage *stage = &chain->stage;
    Penalties *penalties = &chain->penalties;
    for (Measure measure = 0; measure < MEASURES; measure++)
        penalties->weights[measure] = stage->goal.weights[measure];
    if (goal_has_cap(&stage->goal))
        penalties_price_cap(penalties, params, stage, &chain->now.values, chain->now.network.count,
                            progress);
    if (stage->soft_constraints)
        penalties_price_violations(penalties, params, chain->now.values.violations > 0,
                                   chain->cooling.rise, progress);
    penalties->progress = progress;
    cooling_update(&chain->cooling, stage, progress);
}
