#include "evo/settings.h"

#include "base/memory.h"
#include "base/ranks.h"

const char *const METHOD_NAMES[] = {[METHOD_LC] = "lc",
                                    [METHOD_EA] = "ea",
                                    [METHOD_NEA] = "nea",
                                    [METHOD_PCEA] = "pcea",
                                    [METHOD_ANNEAL] = "anneal",
                                    [METHOD_AUTO] = "auto",
                                    NULL};

PlanSettings default_settings(Method method) {
    if (method_anneals(method))
        return (PlanSettings){.method = method};
    return (PlanSettings){
        .method = method, .samples = 100, .population = 10, .iterations = 400, .mutations = 10};
}

Goal settings_goal(const PlanSettings *settings, const Problem *problem) {
    for (Measure measure = 0; measure < MEASURES; measure++)
        if (settings->caps[measure] > 0)
            return goal_within(measure, settings->caps[measure]);
    return goal_of(problem);
}

int settings_room(const PlanSettings *settings, const Problem *problem) {
    return max_int(route_room(problem), settings->start ? settings->start->room : 0);
}

Rng settings_stream(const PlanSettings *settings, SearchStream purpose) {
    return rng_fork((Rng){.seed = settings->seed},
                    purpose + (uint64_t)ranks().own * SEARCH_STREAMS);
}

bool settings_load_policy(const PlanSettings *settings, Policy *policy, Worker *worker,
                          const char *path, Error *error) {
    return policy_load(policy, worker, path, error) &&
           settings_flatten_policy(settings, policy, path, error);
}

bool settings_flatten_policy(const PlanSettings *settings, Policy *policy, const char *path,
                             Error *error) {
    policy->flatten = settings->flatten;
    return !settings->flatten || policy->embedding_width ||
           fail_at(error, path ? path : "the built-in policy", 0,
                   "a %s policy gives stops no embeddings, so `flatten` would change nothing",
                   policy->model->name);
}

bool settings_check_flatten(const PlanSettings *settings, Error *error) {
    return !settings->flatten || method_needs_policy(settings->method) ||
           fail_input(error, "`flatten` needs a policy, and `method` %s uses none",
                      METHOD_NAMES[settings->method]);
}

bool settings_check_unused_policy(const PlanSettings *settings, Error *error) {
    return !settings->flatten ||
           fail_input(error, "`flatten` needs a policy, and `method` auto uses no policy in this "
                             "search: name one with `checkpoint`");
}

bool settings_planner(Planner *planner, const Device *device, const Problem *problem,
                      const Policy *policy, const PlanSettings *settings, const Watch *watch,
                      Error *error) {
    if (!planner_open(planner, device, problem, policy, settings->batch_size, watch, error))
        return false;
    planner->room = settings_room(settings, problem);
    planner->builder.link_demand = settings->link_demand;
    planner->keeper = settings->keeper;
    return true;
}
