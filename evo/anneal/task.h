/* What the annealer is given. */
#pragma once

#include "base/watch.h"
#include "evo/anneal/params.h"
#include "evo/objectives/objective.h"

/* A policy, as the annealer sees it: a way to start, and one more move. */
typedef struct {
    /* Fills `offers` with so many routes, each built as the next of `others`. Chains call it from
     * their own threads. */
    bool (*build)(const void *context, const Network *others, int count, Network *offers, Rng *rng,
                  Error *error);
    const void *context;
} RouteSource;

enum { MOST_OFFERS = 8 };

/* Is shown networks. */
typedef struct {
    void (*see)(void *context, const Network *network, const Values *values);
    void *context;
} Observer;

typedef struct {
    const Objective *objective;
    ObjectiveInput input;
    const LineChoices *lines; /* NULL unless routes have headways */
    Goal goal;
    SearchParams params;
    const Watch *watch;
    Rng rng;
    int threads;

    int chains;     /* 0 leaves them to the schedule */
    int iterations; /* sweeps of each chain, which makes the search repeatable; else 0 */
    bool allow_duplicates;
    const Network *start; /* optional */
    RouteSource policy;   /* optional */
    Observer on_best;     /* optional; sees each new best network, from one thread at a time */
} AnnealTask;

/* Nothing may then depend on the clock. */
static inline bool task_repeatable(const AnnealTask *task) {
    return task->iterations > 0;
}
