/* Plans a network by one of the paper's methods, from start to finish. */
#pragma once

#include "infer/planner.h"

typedef enum { METHOD_LC, METHOD_EA, METHOD_NEA, METHOD_PCEA } Method;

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
} PlanSettings;

typedef struct {
    Solution best;
    Outcome initial;    /* of the network that the search began with */
    long samples;       /* networks that LC built */
    long mutations;     /* networks that the search tried */
    bool linked_demand; /* the rule was asked for, or no sample connected all demand without it */
} Plan;

/* LC-100, and a search over the paper's 40,000 networks. */
PlanSettings default_settings(Method method);

static inline bool method_needs_policy(Method method) {
    return method != METHOD_PCEA;
}

/* A plan that the watch cut short is still a plan. Free plan->best even after a failure. */
bool plan_network(const Device *device, const Problem *problem, const Policy *policy,
                  PlanSettings settings, const Watch *watch, Plan *plan, Error *error);

/* Fails, as bad input, unless the mutators can work on these routes. `path` is for the message. */
bool check_start(const Problem *problem, const Network *start, const char *path, Error *error);
