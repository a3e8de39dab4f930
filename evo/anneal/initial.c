#include "evo/anneal/initial.h"

#include <stdlib.h>

#include "base/memory.h"
#include "evo/anneal/initial_coverage.h"
#include "evo/anneal/sweep.h"
#include "evo/moves/new_route.h"

enum { TRIES_TO_DIFFER = 100 };

static const double SLOW_REPAIR = 0.9; /* of the violations are left after a sweep */

/* At once, since a search that is stopped before any repair must not repeat a route. */
static void make_last_route_differ(Chain *chain, Network *network) {
    int last = network->count - 1;
    for (int i = 0; i < TRIES_TO_DIFFER && is_duplicate(chain->task, network, last); i++)
        move_apply(&ends_move, &chain->space, &network->routes[last], &chain->rng);
}

/* A policy that is cut short has used the time and left the city uncovered, so it gives up as soon
 * as its pace is known to be too slow. */
static bool can_finish(const Chain *chain, Span allowed, double share_built) {
    double used = (clock_seconds() - allowed.began) / allowed.length;
    return allowed.length > 0 && !watch_says_stop(chain->task->watch) &&
           used < fmax(share_built, chain->task->params.initial.share_to_judge_pace);
}

static bool add_route_to(Chain *chain, Network *network) {
    const AnnealTask *task = chain->task;
    RouteRequest request = {network, .count = 1, .offers = &chain->offers, .rng = &chain->rng};
    if (chain->with_policy && !task->policy.build(task->policy.context, &request, &chain->failure))
        return false;
    if (!chain->with_policy || !chain->offers.count)
        return add_covering_route(chain->problem, network, task->params.initial.paths_a_route,
                                  &chain->rng, &chain->failure);
    route_copy(network_add(network), chain->offers.routes);
    return true;
}

static bool complete(Chain *chain, Network *network, double policy_deadline) {
    int missing = chain->problem->limits.routes - network->count;
    Span allowed = {clock_seconds(), policy_deadline - clock_seconds()};
    for (int built = 0; built < missing; built++) {
        chain->with_policy =
            chain->with_policy && can_finish(chain, allowed, (double)built / missing);
        if (!add_route_to(chain, network))
            return false;
        make_last_route_differ(chain, network);
    }
    return true;
}

/* Without riders, moves are far too quick for the policy to keep up with. */
static void begin_without_riders(Chain *chain, Stage stage, double length) {
    chain->selection = selection_new(&chain->task->params, &chain->space, false);
    chain->stage = (Stage){0};
    chain_begin(chain, stage, (Span){clock_seconds(), length});
}

static void cover(Chain *chain) {
    Network covered = task_network(chain->task);
    network_copy(&covered, &chain->now.network);
    cover_unserved_stops(chain->problem, &covered, &chain->rng);
    Values values = chain_measure(chain, &covered, false);
    if (values.violations < chain->now.values.violations) {
        chain_resume(chain, &covered, values);
        chain_note(chain);
    }
    network_free(&covered);
}

/* Takes only moves that remove a violation, so as to spare the routes, until none is found. */
static void repair(Chain *chain, double patience) {
    const Values *now = &chain->now.values;
    begin_without_riders(chain, (Stage){{.cap = INFINITY}, .first_heat = 1, .last_heat = 1},
                         patience);
    bool to_cover = chain->slow_evaluation && !chain->task->lines;
    for (int stalled = 0; now->violations && chain_progress(chain) < 1;) {
        int before = now->violations;
        chain->stage.only_repairs = stalled < chain->task->params.initial.sweeps_before_stirring;
        chain_sweep(chain, NULL, 0);
        stalled = now->violations < before ? 0 : stalled + 1;
        if (to_cover && now->violations > SLOW_REPAIR * before) {
            cover(chain);
            to_cover = false;
        }
    }
    if (now->violations && chain->slow_evaluation && !chain->task->lines)
        cover(chain);
}

void chain_construct(Chain *chain, double policy_deadline, double patience) {
    Network *network = &chain->now.network;
    network->count = 0;
    if (chain->task->start)
        network_copy(network, chain->task->start);
    if (!complete(chain, network, policy_deadline))
        return;
    chain_resume(chain, network, chain_measure(chain, network, false));
    repair(chain, patience);
}

void chain_construct_like(Chain *chain, const Chain *other) {
    chain->with_policy = other->with_policy;
    chain_resume(chain, &other->now.network, other->now.values);
}

void chain_trim(Chain *chain, double length) {
    const SearchParams *params = &chain->task->params;
    Stage stage = {goal_within(RIDER_COST, INFINITY), params->cooling.first_heat,
                   params->cooling.last_heat, .soft_constraints = true};
    begin_without_riders(chain, stage, length);
    /* In a large network some gaps never close, and all that is gained meanwhile would be lost. */
    for (double feasible_at = 0, progress = 0; progress < 1;) {
        double least = chain->best.values.costs[OPERATOR_COST];
        chain_sweep(chain, NULL, 0);
        progress = chain_progress(chain);
        if (!chain->now.values.violations || chain->best.values.costs[OPERATOR_COST] < least)
            feasible_at = progress;
        if (chain->stage.soft_constraints &&
            progress - feasible_at > params->initial.longest_infeasible) {
            chain_resume(chain, &chain->best.network, chain->best.values);
            chain->stage.soft_constraints = false;
        }
    }
    chain_resume(chain, &chain->best.network, chain->best.values);
}

void chain_forget_moves(Chain *chain) {
    chain->selection = selection_new(&chain->task->params, &chain->space, chain->with_policy);
    chain->stage = (Stage){0};
}

void chain_end_construction(Chain *chain) {
    chain_forget_moves(chain);
    chain_take(chain, &chain->now.network);
}
