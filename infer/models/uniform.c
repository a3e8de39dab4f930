/* No network: every allowed option is equally likely, as in the paper's PC-EA. It has no weights to
 * declare or store, and sees nothing. */
#include "infer/models/model.h"

static const void *observe(const Batch *batch) {
    return NULL;
}

static void encode(Forward *forward) {
}

static Tensor *score_starts(Forward *forward, Segments segments, const uint8_t *mask) {
    return tensor_zeros(forward->batch->tape, segments.rows, 1);
}

static Tensor *score_extensions(Forward *forward, const Growing *growing, Segments segments,
                                const uint8_t *mask) {
    return tensor_zeros(forward->batch->tape, segments.rows, 1);
}

static Tensor *score_halting(Forward *forward, int count, const int32_t *episodes) {
    return tensor_zeros(forward->batch->tape, count, 1);
}

const Model uniform_model = {
    .name = "uniform",
    .planning_demand = DEMAND_RESCALED,
    .observe = observe,
    .encode = encode,
    .score_starts = score_starts,
    .score_extensions = score_extensions,
    .score_halting = score_halting,
};
