/* Walking a PathTable with one block: its threads share out a level's steps, and then meet at a
 * barrier, so the number of launches does not depend on the length of the paths. */
#pragma once

#include "kernels/cuda/device.cuh"

struct Layout {
    const PathStep *steps;
    const int32_t *level_starts;
};

DEVICE Layout find_layout(const PathTable &paths, int64_t layout) {
    return {paths.steps + layout * pairs_among(paths.nodes),
            paths.level_starts + layout * (paths.levels + 1)};
}

/* Calls visit(step) for the steps of levels `first` up to `end`, and waits for the block. */
template <typename Visit>
DEVICE void for_each_step(Layout layout, int first, int end, Visit visit) {
    int last = layout.level_starts[end];
    for (int at = layout.level_starts[first] + threadIdx.x; at < last; at += blockDim.x)
        visit(layout.steps[at]);
    __syncthreads();
}
