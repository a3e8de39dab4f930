#include "evo/plan.h"

#include <math.h>

#include "base/memory.h"
#include "base/ranks.h"
#include "evo/anneal.h"
#include "evo/evolve.h"
#include "infer/construct.h"
#include "transit/eval/bounds.h"

typedef enum { FOR_SAMPLES, FOR_LINKED_SAMPLES, FOR_SEARCH, STREAMS } Stream;

/* Of the time that is left, for each round of sampling. */
static const double SHARE_BEFORE_SEARCH = 0.15, SHARE_WITHOUT_SEARCH = 0.9;

/* Each island has its own. */
static Rng stream_for(const PlanSettings *settings, Stream purpose) {
    return rng_fork((Rng){.seed = settings->seed}, purpose + (uint64_t)ranks().own * STREAMS);
}

PlanSettings default_settings(Method method) {
    if (method_anneals(method))
        return (PlanSettings){.method = method};
    return (PlanSettings){
        .method = method, .samples = 100, .population = 10, .iterations = 400, .mutations = 10};
}

double suitable_seconds(const City *city) {
    return fmin(fmax(round(city->stops * city->stops / 270.0), 3), 300);
}

static const char *fault_of(const Route *route, const City *city) {
    if (route->one_way)
        return "is one-way";
    if (route->length < 2)
        return "has only one stop";
    if (route_is_open(route, city))
        return "ends at a stop that is not a terminal";
    for (int i = 1; i < route->length; i++) {
        if (route_visits(&(Route){.length = i, .stops = route->stops}, route->stops[i]))
            return "visits a stop twice";
        if (city->link[city_at(city, route->stops[i - 1], route->stops[i])] == NO_WAY)
            return "goes between two stops that have no link";
    }
    return NULL;
}

bool check_start(const Problem *problem, const Network *start, const char *path, Error *error) {
    if (start->count > problem->limits.routes)
        return fail_at(error, path, 0, "has %d routes, more than --routes %d", start->count,
                       problem->limits.routes);
    for (int r = 0; r < start->count; r++) {
        const char *fault = fault_of(&start->routes[r], problem->city);
        if (fault)
            return fail_at(
                error, path, 0,
                "route %d %s, so a search cannot start from it; --fixed would keep it as it is",
                r + 1, fault);
    }
    return true;
}

Goal settings_goal(const PlanSettings *settings, const Problem *problem) {
    for (Measure measure = 0; measure < MEASURES; measure++)
        if (settings->caps[measure] > 0)
            return goal_within(measure, settings->caps[measure]);
    return goal_of(problem);
}

bool check_caps(const Problem *problem, const PlanSettings *settings, Error *error) {
    Goal goal = settings_goal(settings, problem);
    if (!isfinite(goal.cap))
        return true;
    Outcome bounds = lower_bounds(problem);
    Measure capped = goal_capped(&goal);
    Standing least = {{bounds.trip_minutes, bounds.route_minutes}, 0};
    return goal_excess(&goal, &least) <= 0 ||
           fail_input(error, "--max-%s-time %g cannot be met: no network here has less than %.4f",
                      capped == TRIP_TIME ? "trip" : "route", goal.cap, least.minutes[capped]);
}

static bool sample(const Planner *planner, const PlanSettings *settings, Stream stream,
                   Solution *best, long *tried, Error *error) {
    bool whole = settings->start && settings->start->count == planner->problem->limits.routes;
    Sampling sampling = {.samples = settings->greedy || whole ? 1 : settings->samples,
                         .rng = stream_for(settings, stream),
                         .start = settings->start,
                         .optional = stream == FOR_LINKED_SAMPLES};
    if (planner->watch->deadline > 0) {
        double share = settings->method == METHOD_LC ? SHARE_WITHOUT_SEARCH : SHARE_BEFORE_SEARCH;
        sampling.last_start =
            clock_seconds() + share * (planner->watch->deadline - clock_seconds());
    }
    return construct(planner, sampling, best, tried, error);
}

static bool find_start(Planner *planner, const PlanSettings *settings, Plan *plan, Error *error) {
    planner->builder.greedy = settings->greedy;
    bool ok = sample(planner, settings, FOR_SAMPLES, &plan->best, &plan->samples, error);
    if (ok && !plan->best.outcome.feasible && !settings->link_demand) {
        planner->builder.link_demand = true;
        Solution linked = solution_new(planner);
        ok = sample(planner, settings, FOR_LINKED_SAMPLES, &linked, &plan->samples, error);
        if (ok && linked.network.count && outcome_better(&linked.outcome, &plan->best.outcome))
            solution_copy(&plan->best, &linked);
        solution_free(&linked);
    }
    planner->builder.greedy = false; /* a greedy mutator would repeat itself */
    plan->linked_demand = planner->builder.link_demand;
    plan->initial = plan->best.outcome;
    if (ok)
        planner_keep(planner, &plan->best);
    return ok;
}

static bool search(Planner planner, const PlanSettings *settings, Plan *plan, Error *error) {
    Evolution evolution = {
        .population = settings->population,
        .iterations = settings->iterations,
        .mutations = settings->mutations,
        .mutators = {settings->method == METHOD_EA ? mutate_shortest_path : mutate_rebuild,
                     settings->rebuild_only ? mutate_rebuild : mutate_terminal},
        .rng = stream_for(settings, FOR_SEARCH),
    };
    Memo memo;
    if (settings->method == METHOD_NEA)
        builder_remember(&planner.builder, &memo, planner.device->workers[0],
                         settings->population * planner.problem->limits.routes);
    return evolve(&planner, evolution, &plan->best, &plan->mutations, error);
}

TeamSettings team_settings(const PlanSettings *settings) {
    return (TeamSettings){settings->population, settings->iterations, settings->allow_duplicates,
                          settings->start, stream_for(settings, FOR_SEARCH)};
}

static bool plan_by_annealing(const Planner *planner, const PlanSettings *settings, Plan *plan,
                              Error *error) {
    Goal goal = settings_goal(settings, planner->problem);
    Team team;
    bool ok = team_open(&team, planner, team_settings(settings), goal, error);
    if (ok) {
        plan->initial = team.initial;
        plan->samples = team.count;
        anneal(&team, team_share_left(&team));
        if (team_check(&team, error))
            team_part(&team);
        plan->mutations = team_tried(&team);
        solution_copy(&plan->best, &team.best);
        ok = team_check(&team, error) && check_distinct(&team, error);
    }
    team_close(&team);
    return ok;
}

bool prepare_search(Planner *planner, const Device *device, const Problem *problem,
                    const Policy *policy, const PlanSettings *settings, const Watch *watch,
                    Error *error) {
    if (!planner_open(planner, device, problem,
                      method_needs_policy(settings->method) ? policy : NULL, settings->batch_size,
                      watch, error))
        return false;
    planner->room = max_int(planner->room, settings->start ? settings->start->room : 0);
    planner->builder.link_demand = settings->link_demand;
    planner->keeper = settings->keeper;
    return islands_agree(planner, (int)settings->method, error);
}

bool plan_network(const Device *device, const Problem *problem, const Policy *policy,
                  PlanSettings settings, const Watch *watch, Plan *plan, Error *error) {
    *plan = (Plan){.linked_demand = settings.link_demand};
    WorkerMark mark = worker_mark(device->workers[0]);
    Problem felt = problem_as_felt(*problem);
    Planner planner;
    bool ok = prepare_search(&planner, device, &felt, policy, &settings, watch, error);
    if (ok) {
        plan->best = solution_new(&planner);
        if (method_anneals(settings.method))
            ok = plan_by_annealing(&planner, &settings, plan, error);
        else
            ok = find_start(&planner, &settings, plan, error) &&
                 (settings.method == METHOD_LC || search(planner, &settings, plan, error)) &&
                 islands_choose(&planner, &plan->best, error);
    }
    ok = ok && islands_count(&plan->samples, error) && islands_count(&plan->mutations, error);
    worker_rewind(device->workers[0], mark);
    return ok;
}
