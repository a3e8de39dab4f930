/* The arguments of the neural kernels. Each struct's comment is that kernel's definition.
 *
 * Pointers are to device memory, aligned to 64 bytes, and matrices are row-major floats. A weight
 * matrix is [inputs][outputs]. A forward kernel overwrites its output. A backward kernel gets the
 * forward call's arguments again, may overwrite `dy`, and ADDS to every other gradient. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/rng.h"

enum {
    WIDTH = 64, /* with HEADS, the paper's shape, which has kernels of its own */
    HEADS = 4,
    MAX_WIDTH = 256,
    MAX_HEADS = 32,
    MAX_EDGE_FEATURES = 16,   /* a dense graph has from 1 to this many */
    MAX_SPARSE_FEATURES = 32, /* and a sparse one, to this many */
};

#define NORM_EPSILON 1e-5f
#define LEAKY_SLOPE 0.2f

/* Segment s is rows starts[s] up to starts[s + 1]. None is empty, and together they cover all. */
typedef struct {
    int count;
    int longest;           /* rows, for choosing a launch shape */
    const int32_t *starts; /* [count + 1] */
    int rows;              /* starts[count], for checking shapes on the host; no kernel reads it */
} Segments;

static inline bool segments_are_equal(Segments segments) {
    return (int64_t)segments.count * segments.longest == segments.rows;
}

/* Unordered pairs, a node with itself included, are numbered (0,0) (1,0) (1,1) (2,0) and so on. */
static inline int pair_count(int nodes) {
    return nodes * (nodes + 1) / 2;
}

static inline int pair_index(int i, int j) {
    return i >= j ? pair_count(i) + j : pair_count(j) + i;
}

/* The larger node of a numbered pair. The other is the number less pair_count of this. */
static inline int pair_larger(int pair) {
    return (int)((sqrt(8.0 * pair + 1) - 1) / 2);
}

/* Complete graphs of one size with symmetric edge features. Node i of graph g is row
 * g * nodes + i of a node matrix. */
typedef struct {
    int count, nodes, features;
    const float *edges; /* [count][pair_count(nodes)][features] */
} Graphs;

/* A directed graph, by receiving node: node i's edges are starts[i] up to starts[i + 1], and it has
 * at least one. A batch is one disjoint union. worker_sparse_graph makes one. */
typedef struct {
    int nodes, edge_count, features;
    const int32_t *starts;     /* [nodes + 1] */
    const int32_t *neighbours; /* [edge_count]: the node that each edge comes from */
    const float *edges;        /* [edge_count][features] */
    const int32_t *receivers;  /* [edge_count]: the node that it goes to */
    int longest;               /* the most edges that a node has */

    /* Only on a wide back end, for sums in a fixed order: the edges that leave node j are listed,
     * in rising order, from leaving[leaving_starts[j]] up to leaving[leaving_starts[j + 1]]. */
    const int32_t *leaving_starts, *leaving;
} SparseGraph;

/* y = x weight + bias, then ReLU if asked. */
typedef struct {
    int rows, inputs, outputs;
    int bias_rows; /* equal runs of rows share a bias: row r gets bias[r / (rows / bias_rows)] */
    bool relu;
    const float *x, *weight;
    const float *bias; /* [bias_rows][outputs], or NULL */
    float *y;
} Linear;

typedef struct {
    float *dy, *dx, *dweight, *dbias; /* all but dy may be NULL */
} LinearGrad;

/* y = (x - mean) / sqrt(variance + NORM_EPSILON) * gain + bias, by each row's own moments. */
typedef struct {
    int rows, width; /* at most MAX_WIDTH wide */
    const float *x, *gain, *bias;
    float *y;
} LayerNorm;

typedef struct {
    float *dy, *dx, *dgain, *dbias;
} LayerNormGrad;

/* GATv2 attention, after the two node projections. Node i attends to each j that has an edge to it.
 * Channel c belongs to head h = c % heads, and the sum over c runs over the channels of that head.
 *
 *   z(i,j)       = source[j] + target[i] + edge(i,j) edge_weight
 *   score(i,j,h) = sum_c attention[c] * leaky_relu(z(i,j)[c])
 *   message(i,j) = source[j] + edge(i,j) message_weight
 *   y[i][c]      = sum_j softmax_j(score(i,j,h)) * message(i,j)[c] + bias[c]
 *
 * ReLU follows if asked. */
typedef struct {
    Graphs graphs;
    SparseGraph sparse; /* takes the place of `graphs`, unless it has no nodes */
    int width, heads;   /* the second divides the first */
    bool relu;
    const float *source, *target; /* [nodes][width] */
    const float *edge_weight;     /* [features][width] */
    const float *message_weight;  /* the same, or NULL for zeros */
    const float *attention, *bias;
    float *y;
    void *saved; /* attention_saved_bytes for the backward pass, or NULL if none follows */
} Attention;

typedef struct {
    float *dy, *dsource, *dtarget, *dedge_weight, *dattention, *dbias;
    float *dmessage_weight; /* if there is such a weight */
} AttentionGrad;

static inline bool attention_is_papers(const Attention *op) {
    return !op->sparse.nodes && op->width == WIDTH && op->heads == HEADS && !op->message_weight;
}

static inline int attention_nodes(const Attention *op) {
    return op->sparse.nodes ? op->sparse.nodes : op->graphs.count * op->graphs.nodes;
}

static inline int attention_features(const Attention *op) {
    return op->sparse.nodes ? op->sparse.features : op->graphs.features;
}

static inline int attention_longest(const Attention *op) {
    return op->sparse.nodes ? op->sparse.longest : op->graphs.nodes;
}

static inline size_t attention_edges(const Attention *op) {
    return op->sparse.nodes ? (size_t)op->sparse.edge_count
                            : (size_t)attention_nodes(op) * (size_t)op->graphs.nodes;
}

typedef struct {
    int32_t first, second; /* node rows of one graph */
    float value;           /* stands in for one of the pair's edge features */
} ListedPair;

/* A three-layer perceptron on pairs of nodes, whose first layer has been applied to each node.
 * It is WIDTH wide: op_pair_scores builds the others from PairRows.
 *   h = relu(nodes[i] + nodes[j] + edge(i,j) edge_weight)
 *   y = relu(h hidden_weight + hidden_bias) . out_weight + out_bias */
typedef struct {
    Graphs graphs;
    int rows;               /* of y */
    const ListedPair *list; /* [rows], or NULL for every pair of every graph, in edge order */
    int replaced_feature;   /* which feature a listed pair's value stands in for */
    const float *nodes;     /* [count * nodes][WIDTH] */
    const float *edge_weight, *hidden_weight, *hidden_bias, *out_weight, *out_bias;
    float *y;
    void *saved; /* pair_saved_bytes for the backward pass, or NULL if none follows */
} PairScorer;

typedef struct {
    float *dy, *dnodes;
    float *dedge_weight, *dhidden_weight, *dhidden_bias, *dout_weight, *dout_bias;
} PairScorerGrad;

/* Spells out some of a pair scorer's rows, so that one of any width can be made of plain layers. */
typedef struct {
    Graphs graphs;
    const ListedPair *list; /* with replaced_feature, as in PairScorer */
    int replaced_feature;
    int first_row, rows;
    int32_t *firsts, *seconds; /* [rows]: each pair's node rows */
    float *features;           /* [rows][graphs.features] */
} PairRows;

/* Row k of `to` gets, or gains, scale times row k of `from`, where an index list may stand in for
 * k on either side. This is copy, add, gather, scatter and concatenate, and their gradients.
 * Here pointers need no alignment. `to_rows` may repeat a row only when accumulating. */
typedef struct {
    int rows, width;
    bool accumulate;
    float scale;
    const float *from;
    float *to;
    int from_stride, to_stride;         /* floats from one row to the next */
    const int32_t *from_rows, *to_rows; /* [rows], or NULL */
    const float *base; /* optional when not accumulating: laid out as `to` is, and added too */
} MoveRows;

/* y[s] = scale * the sum of segment s's rows of x. */
typedef struct {
    int rows, width;
    Segments segments;
    float scale;
    const float *x;
    float *y;
} SegmentSum;

/* Log-softmax within each segment. A row whose mask is 0 takes no part: its y is -INFINITY, its dy
 * is ignored and its dx stays as it is. Every segment has at least one other row. */
typedef struct {
    int rows;
    Segments segments;
    const uint8_t *mask; /* [rows], or NULL */
    const float *x;
    float *y;
} LogSoftmax;

/* Chooses one row of each segment: the first at which the running sum of probabilities exceeds
 * rng_uniform of that segment's generator times their total, or, when greedy, the first of the
 * likeliest. Never a row at -INFINITY. Even from NaNs it chooses some row of the segment. */
typedef struct {
    int rows;
    Segments segments;
    const float *log_probability;
    const Rng *rngs; /* [segments.count], or NULL to be greedy */
    int32_t *chosen; /* [segments.count], counted from the first row of all */
} Sample;

/* One step of Adam as PyTorch takes it after clip_grad_norm_, with t = step:
 *   g = gradient * min(1, max_norm / (norm + 1e-6)) + weight_decay * weight
 *   first += (1 - beta1) (g - first);  second += (1 - beta2) (g^2 - second)
 *   weight -= rate * first / (1 - beta1^t) / (sqrt(second / (1 - beta2^t)) + epsilon)
 * Decoupled, it is AdamW: g has no decay in it, and first weight *= 1 - rate * weight_decay. */
typedef struct {
    int count, step;
    bool decoupled;
    float rate, beta1, beta2, epsilon, weight_decay, max_norm;
    const float *gradient;
    float *weight, *first, *second;
    float *norm; /* receives the gradient's norm before clipping */
} AdamStep;
