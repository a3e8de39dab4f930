/* What a policy does on one problem, from networks that it samples. It knows nothing of the model.
 */
#pragma once

#include "infer/rollout.h"
#include "kernels/device.h"

/* The gradient is taken over at most so many of the samples, as each has to be kept. */
enum { GRADIENT_SAMPLES = 8 };

typedef struct {
    int samples;
    Rng rng;
    const Watch *watch;

    /* Each of these is optional, on the host, and is added to. */
    float *gradient; /* of REINFORCE's loss, with the samples' mean cost as its baseline */
    int *link_routes, *link_networks; /* that use each link, by its place in city->neighbours */

    /* The results. */
    double mean_cost, feasible_share;
    Outcome best;
} Assessment;

/* On the first problem of the batch. Fails if the watch says stop. */
bool assess_policy(const Device *device, const CityBatch *cities, const Policy *policy,
                   Assessment *assessment, Error *error);
