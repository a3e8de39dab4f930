/* LC-n: the best of n networks that the policy builds (section 4.1). */
#pragma once

#include "infer/planner.h"

typedef struct {
    int samples;
    Rng rng;
    const Network *start; /* optional: routes that every sample begins with */
    double last_start;    /* optional: by clock_seconds, when to begin no further samples */
    bool optional;        /* it may give no network */
} Sampling;

/* Unless optional, gives a whole network: if time runs out before any is finished, the rule of
 * infer/mdp/greedy.h completes the first. Adds the number of finished samples to `tried`. */
bool construct(const Planner *planner, Sampling sampling, Solution *best, long *tried,
               Error *error);
