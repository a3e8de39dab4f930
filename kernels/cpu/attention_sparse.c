/* GATv2 attention on a sparse graph, with four heads and a width of 16, 32, 48 or 64.
 *
 * Nodes are taken a run at a time, so that their edges stay in the cache between passes. Scores are
 * computed for blocks of edges, whichever nodes those belong to. The edge part of a message is
 * linear, so each head sums its weighted edge features first, and a node projects that sum once. */
#include "kernels/cpu/attention.h"
#include "kernels/cpu/product.h"

enum {
    RUN = 24,                    /* nodes */
    BLOCK = LANES == 16 ? 8 : 4, /* edges */
    MOST_VECS = 64 / LANES,      /* in a row */
    MOST_SUMS =
        MAX_SPARSE_FEATURES * HEADS, /* a node's weighted edge features: [features][HEADS] */
};

/* A node's scores are shifted by their largest only if the sum of their exponentials is extreme. */
static const float SMALLEST_TOTAL = 1e-18f, LARGEST_TOTAL = 1e18f, LARGEST_SCORE = 60;

#if LANES == 16
typedef uint16_t Signs;
#else
typedef uint8_t Signs;
#endif

typedef struct {
    const Attention *op;
    float *weights;  /* [edges][HEADS]: exponentials of the scores */
    float *inverses; /* [nodes][HEADS]: one over their sums */

    /* NULL if no backward pass follows. */
    float *means; /* [nodes][padded][HEADS]: the weighted means of the edge features */
    Signs *signs; /* [edges][width / LANES]: where z is positive */
} Pass;

static bool serves(const Attention *op) {
    return op->sparse.nodes && op->heads == HEADS && op->width % 16 == 0 && op->width <= 64;
}

static size_t quad_bytes(const Attention *op) {
    return ((size_t)op->sparse.edge_count + op->sparse.nodes) * HEADS * sizeof(float);
}

/* The edge features in the messages, with the zeros that fill whole vectors. */
static int padded_features(const Attention *op) {
    return !op->message_weight ? 0 : op->sparse.features == 16 ? 16 : MAX_SPARSE_FEATURES;
}

static size_t mean_bytes(const Attention *op) {
    return (size_t)op->sparse.nodes * padded_features(op) * HEADS * sizeof(float);
}

static size_t saved_bytes(const Attention *op) {
    return quad_bytes(op) + mean_bytes(op) +
           (size_t)op->sparse.edge_count * (op->width / LANES) * sizeof(Signs);
}

static Pass pass_in(const Attention *op, void *memory) {
    Pass pass = {.op = op, .weights = memory};
    pass.inverses = pass.weights + (size_t)op->sparse.edge_count * HEADS;
    if (op->saved) {
        pass.means = pass.inverses + (size_t)op->sparse.nodes * HEADS;
        pass.signs = (Signs *)((char *)pass.means + mean_bytes(op));
    }
    return pass;
}

/* Forward */

/* Adds to each edge's sum the terms of `vecs` vectors of channels from `col`. */
INLINE void score_columns(const Pass *pass, int width, int features, int first, int count, int col,
                          int vecs, Vec sums[BLOCK]) {
    const Attention *op = pass->op;
    Vec z[BLOCK][2];
    UNROLL
    for (int k = 0; k < count; k++) {
        const float *source = op->source + (size_t)op->sparse.neighbours[first + k] * width + col;
        const float *target = op->target + (size_t)op->sparse.receivers[first + k] * width + col;
        UNROLL
        for (int v = 0; v < vecs; v++) {
            z[k][v] = load(source + v * LANES) + load(target + v * LANES);
        }
    }
    const float *edges = op->sparse.edges + (size_t)first * features;
    const float *weight = op->edge_weight + col;
    _Pragma("GCC unroll 2") for (int f = 0; f < features; f++, weight += width) {
        UNROLL
        for (int k = 0; k < count; k++) {
            UNROLL
            for (int v = 0; v < vecs; v++) {
                z[k][v] += edges[k * features + f] * load(weight + v * LANES);
            }
        }
    }
    UNROLL
    for (int k = 0; k < count; k++) {
        UNROLL
        for (int v = 0; v < vecs; v++) {
            sums[k] +=
                load(op->attention + col + v * LANES) * larger(z[k][v] * LEAKY_SLOPE, z[k][v]);
        }
    }
    if (!pass->signs)
        return;
    Signs *signs = pass->signs + ((size_t)first * width + col) / LANES;
    UNROLL
    for (int k = 0; k < count; k++) {
        UNROLL
        for (int v = 0; v < vecs; v++) {
            signs[k * (width / LANES) + v] = (Signs)positive_bits(z[k][v]);
        }
    }
}

/* Stores the scores of one edge or of a block. */
INLINE void score_edges(const Pass *pass, int width, int features, int first, int count) {
    Vec sums[BLOCK] = {0};
    int col = 0;
    for (; col + 2 * LANES <= width; col += 2 * LANES)
        score_columns(pass, width, features, first, count, col, 2, sums);
    if (col < width)
        score_columns(pass, width, features, first, count, col, 1, sums);
    UNROLL
    for (int k = 0; k < count; k += QUADS) {
        store_some(pass->weights + (size_t)(first + k) * HEADS, (count - k) * HEADS,
                   sum_quads_each(sums + k));
    }
}

static void score_one(const Pass *pass, int edge) {
    score_edges(pass, pass->op->width, pass->op->sparse.features, edge, 1);
}

INLINE void weigh_edges(const Pass *pass, int width, int features, int first, int end) {
    for (int edge = first; edge < end && end - first < BLOCK; edge++)
        score_one(pass, edge);
    for (int edge = first; edge < end && end - first >= BLOCK; edge += BLOCK)
        score_edges(pass, width, features, min_int(edge, end - BLOCK), BLOCK); /* may repeat some */
    float *weights = pass->weights + (size_t)first * HEADS;
    for (int left = (end - first) * HEADS; left > 0; left -= LANES, weights += LANES)
        store_some(weights, left,
                   exponential(smaller(splat(LARGEST_SCORE), load_some(weights, left, 0))));
}

static void weigh_with_shift(const Pass *pass, int first, int end) {
    Vec top = splat(-INFINITY);
    for (int edge = first; edge < end; edge++) {
        score_one(pass, edge);
        top = larger(top, splat_quad(pass->weights + (size_t)edge * HEADS));
    }
    for (size_t edge = (size_t)first; edge < (size_t)end; edge++) {
        float *weight = pass->weights + edge * HEADS;
        store_some(weight, HEADS, exponential(splat_quad(weight) - top));
    }
}

/* The feature that spread_features puts in that quad of vector v. */
INLINE int spread_feature(int v, int quad) {
    return v / 4 * LANES + 4 * quad + v % 4;
}

/* Each of an edge's features in a quad of its own, QUADS of them in each vector. `padded` is 16 or
 * 32, and the features past the last are 0. */
INLINE void spread_features(const float *edge, int features, int padded, Vec *spread) {
    UNROLL
    for (int f = 0; f < padded; f += LANES) {
        spread_lanes(f < features ? load_some(edge + f, features - f, 0) : splat(0),
                     spread + f / QUADS);
    }
}

/* Stores the weighted mean of node i's sources, plus the bias, and that of its edge features, of
 * which `padded` are wanted. Returns the total of the weights. */
INLINE Vec gather_node(const Pass *pass, int width, int features, int padded, int i, float *means) {
    const Attention *op = pass->op;
    Vec total = splat(0), sources[MOST_VECS] = {0}, sums[MOST_SUMS / LANES] = {0};
    for (size_t edge = (size_t)op->sparse.starts[i], end = (size_t)op->sparse.starts[i + 1];
         edge < end; edge++) {
        Vec weight = splat_quad(pass->weights + edge * HEADS), spread[MOST_SUMS / LANES];
        const float *source = op->source + (size_t)op->sparse.neighbours[edge] * width;
        total += weight;
        UNROLL
        for (int v = 0; v < width / LANES; v++) {
            sources[v] += weight * load(source + v * LANES);
        }
        spread_features(op->sparse.edges + edge * features, features, padded, spread);
        UNROLL
        for (int v = 0; v < padded / QUADS; v++) {
            sums[v] += weight * spread[v];
        }
    }
    Vec inverse = 1 / total;
    store_quad(pass->inverses + (size_t)i * HEADS, inverse);
    UNROLL
    for (int v = 0; v < width / LANES; v++) {
        store(op->y + (size_t)i * width + v * LANES,
              sources[v] * inverse + load(op->bias + v * LANES));
    }
    UNROLL
    for (int v = 0; v < padded / QUADS; v++) {
        Vec mean = sums[v] * inverse;
        UNROLL
        for (int q = 0; q < QUADS; q++) {
            memcpy(means + spread_feature(v, q) * HEADS, (float *)&mean + q * HEADS,
                   HEADS * sizeof *means);
        }
    }
    return total;
}

INLINE void forward_run(Pass pass, int width, int features, int padded, int first, int end) {
    const Attention op = *pass.op; /* so that no store can seem to change it */
    pass.op = &op;
    const int32_t *starts = op.sparse.starts;
    _Alignas(ALIGNMENT) float unsaved[RUN * MOST_SUMS];
    float *means = pass.means ? pass.means + (size_t)first * padded * HEADS : unsaved;
    weigh_edges(&pass, width, features, starts[first], starts[end]);
    for (int i = first; i < end; i++)
        for (bool shifted = false;; shifted = true) {
            Vec total = gather_node(&pass, width, features, padded, i,
                                    means + (i - first) * padded * HEADS);
            if (shifted || !positive_bits(larger(SMALLEST_TOTAL - total, total - LARGEST_TOTAL)))
                break;
            weigh_with_shift(&pass, starts[i], starts[i + 1]);
        }
    float *y = op.y + (size_t)first * width;
    if (padded)
        multiply(adding((Product){.rows = end - first,
                                  .cols = width,
                                  .depth = features,
                                  .a = means,
                                  .a_row = (size_t)padded * HEADS,
                                  .a_step = HEADS,
                                  .per_head = true,
                                  .b = op.message_weight,
                                  .c = y}));
    if (op.relu)
        PATH(relu)(NULL, (end - first) * width, y, y);
}

/* Backward. The gradient of z is kept without its factor `attention`. A leaky ReLU is its input
 * times its slope, so that same gradient, times each part of z, sums to attention's. */

typedef struct {
    const AttentionGrad *grad;
    float *dz;          /* [edges of a run][width] */
    float *edge_weight; /* [features][width] */
} Sums;

/* For each edge feature and head, the gradient of its weighted mean. */
INLINE void means_backward(const float *weight, int width, int features, int padded, const Vec *dy,
                           Vec *dmeans) {
    UNROLL
    for (int v = 0; v < padded / QUADS; v++) {
        Vec dots[QUADS];
        UNROLL
        for (int k = 0; k < QUADS; k++) {
            const float *row = weight + min_int(spread_feature(v, k), features - 1) * width;
            dots[k] = dy[0] * load(row);
            UNROLL
            for (int c = 1; c < width / LANES; c++) {
                dots[k] += dy[c] * load(row + c * LANES);
            }
        }
        dmeans[v] = sum_quads_each(dots);
    }
}

INLINE void node_backward(const Pass *pass, const AttentionGrad *grad, int width, int features,
                          int padded, int i, float *dz, Vec *dattention) {
    const Attention *op = pass->op;
    size_t row = (size_t)i * width;
    Vec dy[MOST_VECS], dtarget[MOST_VECS] = {0}, mean = splat(0);
    Vec dmeans[MOST_SUMS / LANES];
    UNROLL
    for (int v = 0; v < width / LANES; v++) {
        dy[v] = load(grad->dy + row + v * LANES);
        /* The weighted mean of the weights' gradients is that of the messages, times dy. */
        mean += dy[v] * (load(op->y + row + v * LANES) - load(op->bias + v * LANES));
    }
    means_backward(op->message_weight, width, features, padded, dy, dmeans);
    Vec inverse = splat_quad(pass->inverses + (size_t)i * HEADS);
    for (size_t edge = (size_t)op->sparse.starts[i], end = (size_t)op->sparse.starts[i + 1];
         edge < end; edge++, dz += width) {
        size_t from = (size_t)op->sparse.neighbours[edge] * width;
        Vec share = inverse * splat_quad(pass->weights + edge * HEADS);
        Vec dshare[2] = {-mean}; /* in two, so that each sum need not wait for the last */
        Vec spread[MOST_SUMS / LANES], source[MOST_VECS];
        spread_features(op->sparse.edges + edge * features, features, padded, spread);
        UNROLL
        for (int v = 0; v < padded / QUADS; v++) {
            dshare[v % 2] += dmeans[v] * spread[v];
        }
        UNROLL
        for (int v = 0; v < width / LANES; v++) {
            source[v] = load(op->source + from + v * LANES);
            dshare[v % 2] += dy[v] * source[v];
        }
        Vec dscore = share * sum_quads(dshare[0] + dshare[1]), leaked = dscore * LEAKY_SLOPE;
        UNROLL
        for (int v = 0; v < width / LANES; v++) {
            Vec d = if_bits(pass->signs[edge * (width / LANES) + v], dscore, leaked);
            float *dsource = grad->dsource + from + v * LANES;
            store(dz + v * LANES, d);
            store(dsource, load(dsource) + share * dy[v] + d * load(op->attention + v * LANES));
            dtarget[v] += d;
            dattention[v] += d * source[v];
        }
    }
    UNROLL
    for (int v = 0; v < width / LANES; v++) {
        add_to(grad->dtarget + row + v * LANES, dtarget[v] * load(op->attention + v * LANES));
        dattention[v] += dtarget[v] * load(op->target + row + v * LANES);
    }
}

INLINE void backward_run(Pass pass, const Sums *sums, int width, int features, int padded,
                         int first, int end) {
    const Attention op = *pass.op;
    const AttentionGrad grad = *sums->grad;
    pass.op = &op;
    const int32_t *starts = op.sparse.starts;
    Vec dattention[MOST_VECS] = {0};
    for (int i = first; i < end; i++)
        node_backward(&pass, &grad, width, features, padded, i,
                      sums->dz + (size_t)(starts[i] - starts[first]) * width, dattention);
    UNROLL
    for (int v = 0; v < width / LANES; v++) {
        add_to(grad.dattention + v * LANES, dattention[v]);
    }
    add_weight_gradient(starts[end] - starts[first], features, width,
                        op.sparse.edges + (size_t)starts[first] * features, sums->dz,
                        sums->edge_weight);
    if (padded)
        multiply(adding((Product){.rows = features,
                                  .cols = width,
                                  .depth = end - first,
                                  .a = pass.means + (size_t)first * padded * HEADS,
                                  .a_row = HEADS,
                                  .a_step = (size_t)padded * HEADS,
                                  .per_head = true,
                                  .b = grad.dy + (size_t)first * width,
                                  .c = grad.dmessage_weight}));
}

/* Each shape gets a copy of the loops above, with its counts as constants. */

typedef struct {
    void (*forward)(const Pass *pass, int first, int end);
    void (*backward)(const Pass *pass, const Sums *sums, int first, int end);
} Shape;

#define SHAPE(name, width, features, padded)                                                       \
    static void name##_forward(const Pass *pass, int first, int end) {                             \
        forward_run(*pass, width, features, padded, first, end);                                   \
    }                                                                                              \
    static void name##_backward(const Pass *pass, const Sums *sums, int first, int end) {          \
        backward_run(*pass, sums, width, features, padded, first, end);                            \
    }                                                                                              \
    static const Shape name = {name##_forward, name##_backward}

#define SHAPES(width)                                                                              \
    SHAPE(silent_##width, width, pass->op->sparse.features, 0);                                    \
    SHAPE(sixteen_##width, width, 16, 16);                                                         \
    SHAPE(any_##width, width, pass->op->sparse.features, MAX_SPARSE_FEATURES)

SHAPES(16);
SHAPES(32);
SHAPES(48);
SHAPES(64);

static const Shape *shape_of(const Attention *op) {
    static const Shape *const shapes[][3] = {{&silent_16, &sixteen_16, &any_16},
                                             {&silent_32, &sixteen_32, &any_32},
                                             {&silent_48, &sixteen_48, &any_48},
                                             {&silent_64, &sixteen_64, &any_64}};
    return shapes[op->width / 16 - 1][padded_features(op) / 16];
}

static void forward(Queue *queue, const Attention *op) {
    Pass pass =
        pass_in(op, op->saved ? op->saved : arena_take(host_scratch(queue), quad_bytes(op)));
    for (int first = 0; first < op->sparse.nodes; first += RUN)
        shape_of(op)->forward(&pass, first, min_int(first + RUN, op->sparse.nodes));
}

static void backward(Queue *queue, const Attention *op, const AttentionGrad *grad) {
    size_t edges = (size_t)op->sparse.longest * RUN,
           values = (size_t)op->sparse.features * op->width;
    edges = edges < (size_t)op->sparse.edge_count ? edges : (size_t)op->sparse.edge_count;
    Arena *scratch = host_scratch(queue);
    Sums sums = {.grad = grad, .dz = TAKE(scratch, float, edges * op->width)};
    sums.edge_weight = TAKE_ZEROS(scratch, float, values);
    Pass pass = pass_in(op, op->saved);
    for (int first = 0; first < op->sparse.nodes; first += RUN)
        shape_of(op)->backward(&pass, &sums, first, min_int(first + RUN, op->sparse.nodes));
    for (size_t at = 0; at < values; at += LANES) {
        Vec sum = load(sums.edge_weight + at);
        add_to(grad->dedge_weight + at, sum * load(op->attention + at % op->width));
        add_to(grad->dattention + at % op->width, sum * load(op->edge_weight + at));
    }
}

const AttentionForm PATH(sparse_attention) = {serves, saved_bytes, forward, backward};
