/* One Markov chain: a network that is changed a route or two at a time, and what judges it. */
#pragma once

#include "evo/anneal/cooling.h"
#include "evo/anneal/move_selection.h"
#include "evo/anneal/penalties.h"
#include "evo/anneal/task.h"

/* The rider cost of a network whose evaluation the watch cut short. */
#define UNMEASURED 1e30

typedef struct {
    const AnnealTask *task;
    const Problem *problem;
    MoveSpace space;
    const Objective *objective;
    void *evaluator;
    bool slow_evaluation, by_estimates; /* as in Schedule */
    Rng rng;

    Individual now, best; /* by the evaluator's estimates; `best` is of this stage */
    uint64_t *hashes;     /* of the routes, and then of the fixed ones */
    int duplicates;       /* which are among the violations */
    Observer observer; /* optional; sees each network that the chain holds, with its rider cost */

    Stage stage;
    Span span;
    double sweeps; /* done, in this stage */
    double pace;   /* sweeps a second, as measured at the start */
    Cooling cooling;
    Penalties penalties;
    MoveSelection selection;
    bool with_policy; /* there is one, and it has not proved too slow */
    long tried;
    Error failure;

    int *order;          /* the routes, as this sweep takes them */
    Network trial;       /* two routes */
    Network unconfirmed; /* one route, as it was before a visit by estimates */
    Network offers;      /* MOST_OFFERS routes */
} Chain;

/* Starts from all zeros. Free it even if memory ran out. */
void chain_open(Chain *chain, const AnnealTask *task, const void *model, Rng rng);
void chain_free(Chain *chain);

/* With room for any network of the task. */
Network task_network(const AnnealTask *task);

/* Without `riders`, the rider cost is 0. */
Values chain_measure(Chain *chain, const Network *network, bool riders);

/* Makes the network the chain's own, and measures it. */
void chain_take(Chain *chain, const Network *network);

/* The same for a network that has been measured. */
void chain_resume(Chain *chain, const Network *network, Values values);

/* Offers the network that the chain holds to its best, and to its observer. */
void chain_note(Chain *chain);

/* The network that the chain holds is its best so far. */
void chain_begin(Chain *chain, Stage stage, Span span);

/* The share of the stage that has passed; 1 or more once it is over, or the watch says stop. */
double chain_progress(const Chain *chain);

/* Sets the temperature and the prices for a visit. */
void chain_update(Chain *chain, double progress);

/* A duplicate repeats an earlier or a fixed route, where that is not allowed. */
bool is_duplicate(const AnnealTask *task, const Network *network, int route);
int count_duplicates(const AnnealTask *task, const Network *network);
