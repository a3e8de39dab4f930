#include "api/search.h"

#include <stdlib.h>

#include "api/device_jobs.h"
#include "api/score.h"
#include "base/cores.h"
#include "base/memory.h"
#include "evo/anneal/schedule.h"
#include "evo/start.h"
#include "transit/eval/bounds.h"

SearchOptions search_defaults(void) {
    return (SearchOptions){problem_defaults(), device_defaults(), .settings.method = METHOD_AUTO};
}

static bool check_method(const PlanSettings *settings, Notes *notes, Error *error) {
    const char *name = METHOD_NAMES[settings->method];
    if (settings->rebuild_only && settings->method != METHOD_NEA)
        return fail_input(error, "`neural_only` goes with `method` nea");
    if (settings->greedy && !method_needs_policy(settings->method))
        return fail_input(error, "`greedy` needs a policy, and `method` %s uses none", name);
    if (!settings_check_flatten(settings, error))
        return false;
    if (!method_anneals(settings->method))
        return !settings->objective || settings->objective == OBJECTIVES[0] ||
               fail_input(error, "`objective` goes with `method` auto or anneal");
    if (settings->samples || settings->mutations || settings->greedy)
        notes_add(notes, "`method` %s has no use for `samples`, `mutations` or `greedy`", name);
    return true;
}

/* A cap on one measure leaves only the other in the cost. */
static bool settle_goal(SearchOptions *options, Error *error) {
    const double *caps = options->settings.caps;
    if (caps[RIDER_COST] <= 0 && caps[OPERATOR_COST] <= 0)
        return true;
    if ((caps[RIDER_COST] > 0 && caps[OPERATOR_COST] > 0) || options->alpha_given)
        return fail_input(error, "give only one of `alpha`, `max_route_time` and `max_trip_time`");
    if (!method_anneals(options->settings.method))
        return fail_input(error,
                          "`max_route_time` and `max_trip_time` go with `method` auto or anneal");
    if (caps[RIDER_COST] > 0 && options->problem.transfer_weight > 0)
        return fail_input(error, "`max_trip_time` leaves only route time in the cost, so "
                                 "`transfer_weight` would do nothing");
    options->problem.alpha = caps[OPERATOR_COST] > 0;
    return true;
}

static Values values_of(const Outcome *outcome) {
    return (Values){.costs = {outcome->trip_minutes, outcome->route_minutes}};
}

static bool check_cap(const Search *search, Error *error) {
    Goal goal = settings_goal(&search->options.settings, &search->problem);
    Values least = values_of(&search->bounds);
    Measure capped = goal_capped(&goal);
    return goal_excess(&goal, &least) <= 0 ||
           fail_input(error, "`max_%s_time` %g cannot be met: no network here has less than %.4f",
                      capped == RIDER_COST ? "trip" : "route", goal.cap, least.costs[capped]);
}

static bool load_start(Search *search, Notes *notes, Error *error) {
    const char *path = search->options.start;
    Adaptation done;
    if (!path)
        return true;
    inputs_record(NULL);
    if (!given_routes(&search->start, path, search->options.held_start, search->problem.city,
                      search->options.problem.from_zero, notes, error))
        return false;
    inputs_record(&search->inputs);
    uint64_t today = existing_hash(search->problem.city, &search->options.problem, &search->info);
    if (!adapt_start(&search->problem, &search->start, today == network_hash(&search->start), path,
                     &done, error))
        return false;
    if (done.changed || done.dropped)
        note_at(notes, path, 0,
                "to start from, %d routes were made to run both ways along links without a loop, "
                "and %d left out",
                done.changed, done.dropped);
    search->options.settings.start = &search->start;
    return true;
}

static Schedule schedule_of(const Search *search) {
    SearchParams params = settings_params(&search->options.settings);
    return schedule_for(&params,
                        (Workload){&search->problem, goal_of(&search->problem), .threads = 1});
}

/* A checkpoint that is named is read even if the method has no use for it, to find any fault. */
static bool load_policy(Search *search, Error *error) {
    const SearchOptions *options = &search->options;
    Method method = options->settings.method;
    SearchParams params = settings_params(&options->settings);
    /* It has not paid in a front, and with a start it has no first network to build. */
    bool pays = search->kind == SEARCH_PLAN && !options->start &&
                builtin_policy_pays(&params, search->problem.city->stops,
                                    options->settings.iterations, options->time_limit);
    search->with_policy =
        options->checkpoint || (method == METHOD_AUTO ? pays : method_needs_policy(method));
    if (!search->with_policy)
        return settings_check_unused_policy(&options->settings, error);
    return given_policy(&options->settings, &search->policy, search->device.workers[0],
                        options->checkpoint, options->held_policy, error);
}

double search_deadline(const SearchParams *params, const City *city, double began, double seconds) {
    double finishing = fmin(params->time.finishing_seconds_a_pair * city->stops * city->stops,
                            params->time.most_finishing_share * seconds);
    return seconds > 0 ? began + seconds - finishing : 0;
}

static void fill_defaults(Search *search, Notes *notes) {
    SearchOptions *options = &search->options;
    PlanSettings *settings = &options->settings, usual = default_settings(settings->method);
    SearchParams params = settings_params(settings);
    settings->seed = options->device.seed;
    settings->samples = settings->samples ? settings->samples : usual.samples;
    settings->population = settings->population ? settings->population : usual.population;
    settings->mutations = settings->mutations ? settings->mutations : usual.mutations;
    if (!settings->iterations && options->time_limit <= 0)
        settings->iterations = usual.iterations;
    if (!settings->iterations && options->time_limit <= 0) {
        options->time_limit = schedule_of(search).default_seconds *
                              (search->kind == SEARCH_FRONT ? params.time.front_factor : 1);
        notes_add(notes, "searching for %g seconds by default; set this with `time_limit`",
                  options->time_limit);
    }
    if (search->kind ==
        SEARCH_FRONT) /* which writes no report, and keeps its own time for scoring */
        params.time.finishing_seconds_a_pair = 0;
    search->deadline =
        search_deadline(&params, search->problem.city, search->began, options->time_limit);
}

typedef struct {
    Search *search;
    Notes *notes;
    PlanResult *result;
} Job;

static bool load(void *context, Error *error) {
    const Job *job = context;
    Search *search = job->search;
    SearchOptions *options = &search->options;
    threads_set(options->device.threads); /* for reading the city too */
    if (!check_method(&options->settings, job->notes, error) || !settle_goal(options, error) ||
        !problem_load(&search->problem, &search->info, &options->problem, FOR_PLANNING, job->notes,
                      error))
        return false;
    note_waiting_left_out(job->notes, &search->info);
    if (search->kind == SEARCH_PLAN)
        search->bounds = lower_bounds(&search->problem);
    PlanJob trial = {.problem = &search->problem,
                     .settings = &options->settings,
                     .checkpoint = options->checkpoint,
                     .time_limit = options->time_limit,
                     .held_policy = options->held_policy};
    if (!load_start(search, job->notes, error) || !check_cap(search, error) ||
        !device_select_for_plan(&search->device, &options->device, &trial, job->notes, error))
        return false;
    fill_defaults(search, job->notes);
    return load_policy(search, error);
}

bool search_open(Search *search, SearchKind kind, const SearchOptions *options, Notes *notes,
                 Error *error) {
    *search = (Search){.kind = kind, .options = *options, .began = clock_seconds()};
    inputs_record(&search->inputs);
    bool ok = memory_guard(load, &(Job){.search = search, .notes = notes}, error);
    inputs_record(NULL);
    return ok;
}

void search_close(Search *search) {
    device_close(&search->device);
    network_free(&search->start);
    inputs_free(&search->inputs);
    problem_unload(&search->problem);
}

static void find_gap(const Search *search, PlanResult *result) {
    const Problem *problem = &search->problem;
    const Outcome *outcome = &result->score.outcome;
    double value = outcome->cost;
    result->minimised = "cost";
    result->bound = search->bounds.cost;
    if (problem->alpha == 0) {
        result->minimised = "min of route time";
        value = outcome->route_minutes;
        result->bound = search->bounds.route_minutes;
    } else if (problem->alpha == 1 && !problem->transfer_weight) {
        result->minimised = "min of trip time";
        value = outcome->trip_minutes;
        result->bound = search->bounds.trip_minutes;
    }
    result->gap = value > result->bound ? 100 * (value - result->bound) / value : 0;
}

static bool judge(void *context, Error *error) {
    const Job *job = context;
    const Search *search = job->search;
    PlanResult *result = job->result;
    result->score = score_network(&search->problem, &result->plan.best.network);
    find_gap(search, result);
    Goal goal = settings_goal(&search->options.settings, &search->problem);
    Values values = values_of(&result->score.outcome);
    result->capped = goal_capped(&goal);
    result->missed_cap = goal_excess(&goal, &values) > 0 ? goal.cap : 0;
    result->score.feasible = result->score.feasible && !result->missed_cap;
    return true;
}

bool search_plan(Search *search, Watch watch, PlanResult *result, Error *error) {
    *result = (PlanResult){0};
    watch.deadline = search->deadline;
    return plan_network(&search->device, &search->problem,
                        search->with_policy ? &search->policy : NULL, search->options.settings,
                        &watch, &result->plan, error) &&
           memory_guard(judge, &(Job){.search = search, .result = result}, error);
}

bool search_front(Search *search, Watch watch, Front *front, Error *error) {
    watch.deadline = search->deadline;
    return find_front(&search->device, &search->problem,
                      search->with_policy ? &search->policy : NULL, search->options.settings,
                      &watch, front, error);
}
