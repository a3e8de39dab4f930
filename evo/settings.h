/* How a network is to be planned, by any method. */
#pragma once

#include "evo/anneal/params.h"
#include "evo/ea/custom_mutator.h"
#include "evo/objectives/objective.h"
#include "infer/planner.h"

typedef enum { METHOD_LC, METHOD_EA, METHOD_NEA, METHOD_PCEA, METHOD_ANNEAL, METHOD_AUTO } Method;

extern const char *const METHOD_NAMES[]; /* ends with NULL */

typedef struct {
    Method method;
    uint64_t seed;
    int samples;                           /* the n of LC-n, which gives a search its start */
    int population, iterations, mutations; /* 0 iterations goes on until the watch stops it */
    bool greedy;                           /* LC takes the likeliest choices, for one network */
    bool rebuild_only;                     /* NEA and PC-EA do without the terminal mutator */
    bool link_demand;                      /* section 6.2's rule, from the outset */
    bool flatten;          /* the control: the policy gives every stop the mean embedding */
    const Network *start;  /* optional, as evo/start.h has it; may lack routes */
    int batch_size;        /* 0 suits the device */
    Keeper keeper;         /* optional */
    CustomMutator mutator; /* optional, and only for EA, NEA and PC-EA */

    /* For annealing, where the population is of chains and an iteration is a sweep. */
    bool allow_duplicates;
    double caps[MEASURES];      /* at most one; 0 for none */
    const Objective *objective; /* NULL for the benchmark's */
    const SearchParams *params; /* NULL for the defaults */
} PlanSettings;

typedef struct {
    Solution best;
    Outcome initial;     /* of the network that the search began with */
    long samples;        /* networks that LC built */
    long mutations;      /* networks that the search tried */
    bool linked_demand;  /* the rule was asked for, or no sample connected all demand without it */
    bool skipped_policy; /* there was too little time for it */
} Plan;

/* For the paper's methods, LC-100 and a search over its 40,000 networks. Annealing has no default
 * number of iterations, so it needs one or a deadline. */
PlanSettings default_settings(Method method);

static inline bool method_needs_policy(Method method) {
    return method != METHOD_PCEA && method != METHOD_ANNEAL;
}

static inline bool method_anneals(Method method) {
    return method == METHOD_ANNEAL || method == METHOD_AUTO;
}

static inline SearchParams settings_params(const PlanSettings *settings) {
    return settings->params ? *settings->params : default_search_params();
}

/* The least of one measure within the other's cap, or without a cap the problem's cost. */
Goal settings_goal(const PlanSettings *settings, const Problem *problem);

/* The most stops that a route of the search may have. */
int settings_room(const PlanSettings *settings, const Problem *problem);

typedef enum { FOR_SAMPLES, FOR_LINKED_SAMPLES, FOR_SEARCH, SEARCH_STREAMS } SearchStream;

/* Each island has its own. */
Rng settings_stream(const PlanSettings *settings, SearchStream purpose);

/* As policy_load, and flattened if the settings say so. That fails, as bad input, for a policy
 * that it would leave as it is. */
bool settings_load_policy(const PlanSettings *settings, Policy *policy, Worker *worker,
                          const char *path, Error *error);

/* The second half of that, for a policy that is open already. `path` is for the message. */
bool settings_flatten_policy(const PlanSettings *settings, Policy *policy, const char *path,
                             Error *error);

/* For a search by METHOD_AUTO that has chosen to do without a policy. It fails, as bad input, if
 * the settings flatten one: that would look like a control, and be none. */
bool settings_check_unused_policy(const PlanSettings *settings, Error *error);

/* Fails, as bad input, if the settings flatten a policy and the method uses none. */
bool settings_check_flatten(const PlanSettings *settings, Error *error);

/* As planner_open, and as the settings say. */
bool settings_planner(Planner *planner, const Device *device, const Problem *problem,
                      const Policy *policy, const PlanSettings *settings, const Watch *watch,
                      Error *error);
