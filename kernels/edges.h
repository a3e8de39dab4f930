/* An attention's edges, whether its graphs are dense or sparse, where they are in host memory. */
#pragma once

#include "kernels/neural.h"

typedef struct {
    int from; /* a node row */
    const float *features;
} Edge;

static inline int attention_degree(const Attention *op, int i) {
    return op->sparse.nodes ? op->sparse.starts[i + 1] - op->sparse.starts[i] : op->graphs.nodes;
}

/* The k-th edge of node row i. */
static inline Edge attention_edge(const Attention *op, int i, int k) {
    if (op->sparse.nodes) {
        size_t edge = (size_t)op->sparse.starts[i] + k;
        return (Edge){op->sparse.neighbours[edge], op->sparse.edges + edge * op->sparse.features};
    }
    int nodes = op->graphs.nodes, graph = i / nodes;
    size_t pair = (size_t)graph * pair_count(nodes) + pair_index(i % nodes, k);
    return (Edge){graph * nodes + k, op->graphs.edges + pair * op->graphs.features};
}
