/* What several of the twins need. */
#pragma once

#include <string.h>

#include "kernels/plain/plain.h"

static inline double rectify(double x) {
    return x < 0 ? 0 : x;
}

/* A gradient that many rows contribute to is summed in doubles and rounded once, by add_sums. */
static inline double *take_sums(Arena *scratch, size_t count) {
    return memset(TAKE(scratch, double, count), 0, count * sizeof(double));
}

static inline void add_sums(float *gradient, const double *sums, size_t count) {
    for (size_t k = 0; k < count; k++)
        gradient[k] += (float)sums[k];
}

/* The features of the edge between two node rows of one graph. */
static inline const float *edge_between(const Graphs *graphs, int first, int second) {
    int nodes = graphs->nodes;
    size_t pairs_before = (size_t)(first / nodes) * pair_count(nodes);
    size_t pair = pairs_before + pair_index(first % nodes, second % nodes);
    return graphs->edges + pair * graphs->features;
}

/* A layout's steps, with every path after the shorter ones that it refers to. */
static inline const PathStep *layout_steps(const PathTable *paths, int layout, int *count) {
    const int32_t *starts = paths->level_starts + (size_t)layout * (paths->levels + 1);
    *count = starts[paths->levels] - starts[0];
    return paths->steps + (size_t)layout * pair_count(paths->nodes) + starts[0];
}
