/* What the recipes that learn from weighted routes share. */
#pragma once

#include "engine/ops.h"

/* A route's log-probability sums about so many decisions. */
#define TYPICAL_DECISIONS 20.0

/* A route's utility comes from its rank in its rollout group, so that no city's or state's costs
 * outweigh another's. It falls steeply, since a search keeps only the best of what it is offered.
 * Its mean over the group is about 1. */
double rank_utility(const double *costs, int count, int own);

/* Runs the backward pass of a column of log-probabilities times these weights. */
void descend(Tape *tape, Tensor *log_probabilities, const float *weights);
