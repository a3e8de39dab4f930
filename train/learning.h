/* What the three losses of the best recipe have in common. Each adds the gradient of one instance.
 */
#pragma once

#include "train/network_rollout.h"

typedef struct {
    const Environment *environment;
    const Policy *policy;
    float *gradient; /* is added to; NULL only measures */
    float share;     /* of the loss */
    Rng *rng;
} Learning;
