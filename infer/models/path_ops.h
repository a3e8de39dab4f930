/* The differentiable operations on paths between stops. kernels/paths.h gives their formulas. */
#pragma once

#include "engine/ops.h"

Tensor *op_path_sums(Tape *tape, Tensor *pair_scores, PathTable paths, const int32_t *layout,
                     bool with_nodes);

/* Paths to choose among, and the inputs of the path scorer that have no gradient. */
typedef struct {
    Segments segments;
    const Tensor *minutes, *stops;
    const float *mean, *scale; /* [PATH_INPUTS], on the host */
} PathFacts;

Tensor *op_path_scores(Tape *tape, Tensor *score, PathFacts facts, Tensor *segment_bias,
                       ScorerWeights weights);
