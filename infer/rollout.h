/* Runs the construction MDP for a batch of episodes, which take each decision together. */
#pragma once

#include "infer/memo.h"
#include "infer/models/model.h"

/* Is shown each decision before it takes effect: the log-probabilities of an episode's options. */
typedef struct {
    void (*see)(void *context, const Forward *forward, int episode, int options,
                const float *log_probabilities);
    void *context;
} DecisionHook;

typedef struct Builder {
    const CityBatch *cities;
    const Policy *policy; /* NULL chooses uniformly, as PC-EA does */
    int copies; /* runs of so many episodes have one problem and network, and share work; or 0 */
    bool greedy;
    bool link_demand;       /* the rule of infer/mdp/linking.h */
    Memo *memo;             /* optional; not for use with a recording tape */
    Statistics *statistics; /* optional */
    DecisionHook hook;      /* optional */
    /* Optional, and not for use with a recording tape. Once it says stop, routes are finished by
     * the rule of infer/mdp/greedy.h, which takes next to no time. */
    const Watch *watch;
    float *gradient; /* where a backward pass adds the policy's */
} Builder;

/* For a city batch on which that policy, which may be NULL, is to plan. */
DemandScale planning_scale(const Policy *policy);

/* Whether the policy has learned to connect demand, so that it needs no `link_demand` to do so.
 * False for NULL. */
bool policy_connects_demand(const Policy *policy);

/* Gives the builder a memo for so many networks. */
void builder_remember(Builder *builder, Memo *memo, Worker *worker, int networks);

/* Adds a route to each episode's network, and returns a column with the sum of each one's
 * log-probabilities. Returns NULL if the device failed or the policy's output was not a number. */
Tensor *build_route(const Builder *builder, Tape *tape, int count, Episode *episodes, Error *error);

/* The same without a tape. Leaves the worker's arenas as they were. */
bool add_route(const Builder *builder, Worker *worker, int count, Episode *episodes, Error *error);

/* Evaluates each episode's network. */
void judge_episodes(const CityBatch *cities, Worker *worker, int count, const Episode *episodes,
                    Outcome *outcomes);
