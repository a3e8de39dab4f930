/* What the annealer is given. */
#pragma once

#include "base/watch.h"
#include "evo/anneal/params.h"
#include "evo/objectives/objective.h"

enum { MOST_OFFERS = 32 };

/* For up to `count` routes, each built as the next of `others`. */
typedef struct {
    const Network *others;
    const Route *current; /* that they would replace, or NULL */
    int count;
    Network *offers; /* which may come back empty */
    Rng *rng;
} RouteRequest;

/* A policy, as the annealer sees it: a way to start, and one more move. Chains call it from their
 * own threads. */
typedef struct {
    bool (*build)(const void *context, const RouteRequest *request, Error *error);
    const void *context;
    int offers; /* that are worth taking from one look at the other routes */
    bool lean;  /* its networks have so little waste that trimming only does harm */
} RouteSource;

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
    bool alone;           /* it meets no other ranks */
    const Network *start; /* optional */
    RouteSource policy;   /* optional */
    Observer on_best;     /* optional; sees each new best network, from one thread at a time */
} AnnealTask;

/* Nothing may then depend on the clock. */
static inline bool task_repeatable(const AnnealTask *task) {
    return task->iterations > 0;
}
