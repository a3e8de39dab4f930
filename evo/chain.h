/* One annealing chain: a network that is changed a route or two at a time.
 *
 * A move is judged on top of the journeys of all the other routes. To have those for every route
 * in turn, a sweep halves the routes again and again, adding one half before it descends into the
 * other. Each route is so added about log2(routes) times, and nothing is ever taken out. */
#pragma once

#include "evo/frontier.h"
#include "evo/portfolio.h"
#include "evo/thermostat.h"
#include "transit/eval/connectivity.h"

enum { MOST_OFFERS = 8 };
enum { LARGE_CITY = 256 }; /* stops, above which timing trips leaves a search short of sweeps */

/* What the chains of one search share. */
typedef struct {
    const Planner *planner;
    TimeScale scale;
    bool allow_duplicates;
    bool repeatable; /* nothing may depend on the clock */
} Setting;

/* A stage lasts for so many sweeps if the run is repeatable, and else so many seconds. */
typedef struct {
    double began, length;
} Span;

typedef struct {
    const Setting *setting;
    Rng rng;
    Network network, best;
    Standing now, best_standing; /* by the stacks' estimates */
    Thermostat thermostat;
    Portfolio portfolio;
    bool with_policy;   /* there is one, and it has not proved too slow */
    Frontier *frontier; /* optional; is offered every network that the chain holds */
    Span span;
    double sweeps; /* done, in this stage */
    long tried;
    Error failure;

    IncrementalTimes times;
    Connectivity links;
    int *order;       /* the routes, as this sweep takes them */
    uint64_t *hashes; /* of the routes, and then of the fixed ones */
    Network trial;    /* two routes */
    Network offers;   /* MOST_OFFERS routes */
} Chain;

Chain *chain_new(const Setting *setting, Rng rng);
void chain_free(Chain *chain);

Standing chain_measure(Chain *chain, const Network *network);

/* Makes the network the chain's own, and measures it. */
void chain_take(Chain *chain, const Network *network);

/* The same for a network that has been measured. */
void chain_resume(Chain *chain, const Network *network, Standing standing);

/* Offers the network that the chain holds to its best, and to its frontier. */
void chain_note(Chain *chain);

/* Builds so many routes by the construction MDP, each as the next of `others`, with uniform choices
 * if not by the policy. They are left in `offers`. A failure is left in the chain. */
bool chain_build_routes(Chain *chain, bool by_policy, int count, const Network *others);

/* The network that the chain holds is its best so far. */
void chain_begin(Chain *chain, Stage stage, Span span);

/* The share of the stage that has passed; 1 or more once it is over, or the watch says stop. */
double chain_progress(const Chain *chain);

/* Visits each of these routes once, or all if `routes` is NULL. */
void chain_sweep(Chain *chain, const int *routes, int count);

/* A duplicate repeats an earlier or a fixed route, where that is not allowed. */
bool is_duplicate(const Setting *setting, const Network *network, int route);
int count_duplicates(const Setting *setting, const Network *network);

/* The faults that the chain would find in a network. */
int chain_faults(Chain *chain, const Network *network);

/* Tries moves on one route or two, with all the others on the stacks. In evo/visit.c. */
void chain_visit(Chain *chain, const int *routes, int count);

static inline bool chain_times_trips(const Chain *chain) {
    const Goal *goal = &chain->thermostat.stage.goal;
    return goal->weights[TRIP_TIME] > 0 || goal->cap < __builtin_inf();
}
