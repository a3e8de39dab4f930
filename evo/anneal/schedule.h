/* Every decision that depends on a problem's size or on the budget is taken here. */
#pragma once

#include "evo/anneal/params.h"

typedef struct {
    const Problem *problem;
    Goal goal;
    int threads;
    int chains; /* 0 leaves them to the schedule */
    bool repeatable;
    double sweeps;    /* that each chain has in the whole search, or 0 until the pace is known */
    double share;     /* of those, for the work in hand */
    int destinations; /* of the riders' journeys, if the objective can sample them */
} Workload;

typedef enum {
    COOL_ONCE,      /* over many routes luck averages out */
    COOL_IN_CYCLES, /* with few, several coolings beat one very slow one */
    MEMETIC,        /* and with much time, a population beats both */
} Strategy;

typedef struct {
    /* These need only the problem, the goal and the threads. */
    double default_seconds;
    bool link_rule;           /* builds a better first network than shortest paths do */
    bool shared_start;        /* a policy builds one network for all chains, on all threads */
    bool trim;                /* a new first network is annealed for operator cost alone */
    bool slow_evaluation;     /* so the clock is read after every one */
    bool by_estimates;        /* a route is changed by estimates, if the objective has them */
    int sampled_destinations; /* for rough estimates; 0 for all */
    int chains;
    double tie_share;     /* of the work, for riders, once the operator cost is least */
    bool cool_within_tie; /* there is a whole search to do among the ties, not just a polish */

    /* These need the sweeps too. */
    Strategy strategy;
    bool
        ample_time; /* for few routes: enough for crossover on a front, and coolings within a cap */
    bool split_routes; /* between the chains, which otherwise work apart */
    double first_heat, last_heat;
    bool slow_cooling; /* COOL_ONCE has nothing to find while hot, or once frozen */
    long cycles;       /* of COOL_IN_CYCLES */
    double within_cap_share, polishing_share; /* of the work */
} Schedule;

Schedule schedule_for(const SearchParams *params, Workload work);

/* Whether `auto` takes the built-in policy in place of the rule, for a search from nothing.
 * Any `iterations` decide alone, so that a repeatable search does not depend on its time limit. */
bool builtin_policy_pays(const SearchParams *params, int stops, int iterations, double seconds);
