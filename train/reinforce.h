/* REINFORCE with a baseline, for the few episodes that one worker plays together. */
#pragma once

#include "datasets/dataset.h"
#include "infer/policy.h"
#include "train/baseline.h"
#include "train/recipe.h"

typedef struct {
    Recipe recipe;
    const Dataset *cities;
    Policy policy;
    Baseline baseline;
} Learner;

/* One flat array holds the policy's gradient and then the baseline's. */
static inline int gradient_size(const Learner *learner) {
    return learner->policy.parameters.size + learner->baseline.parameters.size;
}

typedef struct {
    Survey policy, baseline;
} Surveys;

/* Which episodes to play. Each depends only on `rng` and its own city's number. */
typedef struct {
    int count;
    const int *cities;
    Rng rng;
    bool augment;
} Lesson;

/* Sums over episodes. */
typedef struct {
    double cost, feasible, policy_loss, baseline_loss;
} Tally;

typedef struct {
    Lesson lesson;
    float *gradient;  /* on the device; overwritten. NULL only plays */
    float share;      /* of the loss, for each episode */
    Surveys *surveys; /* optional */
    Tally tally;
} Shard;

/* Leaves the worker's arenas as they were. */
bool play_shard(const Learner *learner, Worker *worker, Shard *shard, Error *error);
