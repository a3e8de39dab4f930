/* Plans a network by any method, from start to finish. */
#pragma once

#include "evo/team.h"

typedef enum { METHOD_LC, METHOD_EA, METHOD_NEA, METHOD_PCEA, METHOD_ANNEAL, METHOD_AUTO } Method;

typedef struct {
    Method method;
    uint64_t seed;
    int samples;                           /* the n of LC-n, which gives a search its start */
    int population, iterations, mutations; /* 0 iterations goes on until the watch stops it */
    bool greedy;                           /* LC takes the likeliest choices, for one network */
    bool rebuild_only;                     /* NEA and PC-EA do without the terminal mutator */
    bool link_demand;                      /* section 6.2's rule, from the outset */
    const Network *start;                  /* optional; LC adds any routes that it lacks */
    int batch_size;                        /* 0 suits the device */
    Keeper keeper;                         /* optional */

    /* For annealing, where the population is of chains and an iteration is a sweep. */
    bool allow_duplicates;
    double caps[MEASURES]; /* at most one; 0 for none */
} PlanSettings;

typedef struct {
    Solution best;
    Outcome initial;    /* of the network that the search began with */
    long samples;       /* networks that LC built */
    long mutations;     /* networks that the search tried */
    bool linked_demand; /* the rule was asked for, or no sample connected all demand without it */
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

/* A time limit for annealing that suits the city's size. */
double suitable_seconds(const City *city);

/* A plan that the watch cut short is still a plan. Free plan->best even after a failure. */
bool plan_network(const Device *device, const Problem *problem, const Policy *policy,
                  PlanSettings settings, const Watch *watch, Plan *plan, Error *error);

/* Fails, as bad input, unless the mutators can work on these routes. `path` is for the message. */
bool check_start(const Problem *problem, const Network *start, const char *path, Error *error);

/* Fails, as bad input, on a cap that certainly no network can meet. */
bool check_caps(const Problem *problem, const PlanSettings *settings, Error *error);

/* Opens a planner as the settings say. */
bool prepare_search(Planner *planner, const Device *device, const Problem *problem,
                    const Policy *policy, const PlanSettings *settings, const Watch *watch,
                    Error *error);
TeamSettings team_settings(const PlanSettings *settings);

/* The least of one measure within the other's cap, or without a cap the problem's cost. */
Goal settings_goal(const PlanSettings *settings, const Problem *problem);
