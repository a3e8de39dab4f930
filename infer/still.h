/* Finds out whether a policy's backbone is still: whether, in any state, it gives all of a city's
 * stops one embedding, as far as the heads can tell. The paper's weight decay leaves it so.
 * Planning then skips the backbone, and scores a pair only when its features are new. */
#pragma once

#include "infer/policy.h"
#include "transit/model/city.h"

typedef struct {
    const float *embedding; /* [WIDTH] on the device */
    KnownScores scores;
} Still;

/* For use at one alpha, in the worker's device arena. All zeros if the backbone is not still. */
Still find_still(const Policy *policy, Worker *worker, const City *city);
