/* GATv2 attention on complete graphs, with four heads and no edge features in the messages. Only
 * the weights, four to a pair, are ever stored. Each width has a file that defines CHANNELS and
 * FORM, and includes this one.
 *
 * Edge features are symmetric, so each unordered pair is projected once for both directions:
 *   shared(i,j) = source[i] + source[j] + edge(i,j) edge_weight
 *   floor[i]    = source[i] - target[i]
 * What i sees of j is leaky_relu(shared - floor[i]), which is
 *   slope * shared + (1 - slope) * max(shared, floor[i]) - floor[i],
 * and the last term, being the same for every j, cancels in the softmax.
 *
 * Pairs are taken four at a time: a band of four nodes against each earlier node, and then against
 * itself. The node count is padded to whole bands. */
#include "kernels/cpu/attention.h"
#include "kernels/cpu/product.h"

enum { BAND = 4, LARGE_GRAPH = 96, ROW_VECS = CHANNELS / LANES };

/* The channels that are in registers at once. */
enum {
    PART_VECS = (int)ROW_VECS < (int)TILE_VECS ? ROW_VECS : TILE_VECS,
    PART_COLS = PART_VECS * LANES
};
_Static_assert(CHANNELS % PART_COLS == 0, "a row is a whole number of parts");

/* One graph of the batch. */
typedef struct {
    const Attention *op;
    int nodes, padded;
    const float *edges, *source, *target;
    float *y;
    float *own;     /* [padded][2][CHANNELS]: each node's source and floor */
    float *weights; /* [padded][padded][HEADS]: scores, until the softmax */
    Vec *attention; /* [2][ROW_VECS]: times slope, and times 1 - slope */
} Graph;

/* Up to four pairs that are worked on together. */
typedef struct {
    int count;
    int i[BAND], j[BAND];
} Pairs;

/* The bound is a constant, because clang unrolls before it knows the count. */
#define FOR_PAIRS(k, pairs)                                                                        \
    UNROLL                                                                                         \
    for (int(k) = 0; (k) < BAND; (k)++)                                                            \
        if ((k) < (pairs).count)

INLINE Pairs band_against(int band, int j) {
    return (Pairs){BAND, {band, band + 1, band + 2, band + 3}, {j, j, j, j}};
}

/* Turns of 0, 1 and 2 together give each pair within the band once. */
INLINE Pairs band_turned(int band, int turn) {
    Pairs pairs = {.count = turn == 2 ? 2 : BAND};
    UNROLL
    for (int k = 0; k < BAND; k++) {
        pairs.i[k] = band + k;
        pairs.j[k] = band + (k + turn) % BAND;
    }
    return pairs;
}

static int padded_nodes(const Graphs *graphs) {
    return (int)round_up((size_t)graphs->nodes, BAND);
}

static size_t weight_count(const Graphs *graphs) {
    return (size_t)padded_nodes(graphs) * padded_nodes(graphs) * HEADS;
}

static size_t saved_bytes(const Attention *op) {
    return op->graphs.count * weight_count(&op->graphs) * sizeof(float);
}

INLINE size_t weight_at(const Graph *graph, int i, int j) {
    return ((size_t)i * graph->padded + j) * HEADS;
}

INLINE const float *source_of(const Graph *graph, int node) {
    return graph->own + (size_t)node * 2 * CHANNELS;
}

INLINE const float *floor_of(const Graph *graph, int node) {
    return source_of(graph, node) + CHANNELS;
}

static Graph graph_scratch(const Attention *op, Arena *scratch) {
    Graph graph = {.op = op, .nodes = op->graphs.nodes, .padded = padded_nodes(&op->graphs)};
    graph.own = TAKE(scratch, float, graph.padded * 2 * CHANNELS);
    memset(graph.own + (size_t)graph.nodes * 2 * CHANNELS, 0,
           (size_t)(graph.padded - graph.nodes) * 2 * CHANNELS * sizeof(float));
    graph.weights = op->saved ? NULL : TAKE(scratch, float, weight_count(&op->graphs));
    graph.attention = TAKE(scratch, Vec, 2 * ROW_VECS);
    for (int v = 0; v < ROW_VECS; v++) {
        graph.attention[v] = load(op->attention + v * LANES) * LEAKY_SLOPE;
        graph.attention[ROW_VECS + v] = load(op->attention + v * LANES) * (1 - LEAKY_SLOPE);
    }
    return graph;
}

static void graph_select(Graph *graph, size_t index) {
    const Attention *op = graph->op;
    size_t first = index * graph->nodes * CHANNELS;
    graph->edges = op->graphs.edges + index * pair_count(graph->nodes) * op->graphs.features;
    graph->source = op->source + first;
    graph->target = op->target + first;
    graph->y = op->y + first;
    if (op->saved)
        graph->weights = (float *)op->saved + index * weight_count(&op->graphs);
    for (size_t node = 0; node < (size_t)graph->nodes; node++)
        UNROLL
    for (size_t c = 0; c < CHANNELS; c += LANES) {
        Vec source = load(graph->source + node * CHANNELS + c);
        store(graph->own + node * 2 * CHANNELS + c, source);
        store(graph->own + (node * 2 + 1) * CHANNELS + c,
              source - load(graph->target + node * CHANNELS + c));
    }
}

/* Where each pair's edge features are. A padding node borrows the last real one's. */
INLINE void find_edges(const Graph *graph, Pairs pairs, const float *edges[BAND]) {
    int last = graph->nodes - 1;
    FOR_PAIRS (k, pairs) {
        size_t pair = (size_t)pair_index(min_int(pairs.i[k], last), min_int(pairs.j[k], last));
        edges[k] = graph->edges + pair * graph->op->graphs.features;
    }
}

/* The pairs' `shared`, for PART_COLS channels from `col`. */
INLINE void project(const Graph *graph, Pairs pairs, const float *const edges[BAND], size_t skip,
                    int col, Tile shared) {
    FOR_PAIRS (k, pairs) {
        UNROLL
        for (int v = 0; v < PART_VECS; v++) {
            shared[k][v] = load(source_of(graph, pairs.i[k]) + col + v * LANES) +
                           load(source_of(graph, pairs.j[k]) + col + v * LANES);
        }
    }
    const float *weight = graph->op->edge_weight + col;
    size_t end = skip + graph->op->graphs.features;
    for (size_t f = skip; f < end; f++, weight += CHANNELS) {
        FOR_PAIRS (k, pairs) {
            UNROLL
            for (int v = 0; v < PART_VECS; v++) {
                shared[k][v] += edges[k][f] * load(weight + v * LANES);
            }
        }
    }
}

/* Forward */

INLINE void score_pairs(const Graph *graph, Pairs pairs, const float *const edges[BAND],
                        size_t skip) {
    Vec sums[2 * BAND] = {0}; /* (i,j) for each pair, then (j,i) */
    for (int col = 0; col < CHANNELS; col += PART_COLS) {
        Tile shared;
        project(graph, pairs, edges, skip, col, shared);
        const Vec *gentle = graph->attention + col / LANES, *steep = gentle + ROW_VECS;
        FOR_PAIRS (k, pairs) {
            Vec out = gentle[0] * shared[k][0];
            UNROLL
            for (int v = 1; v < PART_VECS; v++) {
                out += gentle[v] * shared[k][v];
            }
            Vec back = out;
            UNROLL
            for (int v = 0; v < PART_VECS; v++) {
                int c = col + v * LANES;
                out += steep[v] * larger(shared[k][v], load(floor_of(graph, pairs.i[k]) + c));
                back += steep[v] * larger(shared[k][v], load(floor_of(graph, pairs.j[k]) + c));
            }
            sums[k] = col ? sums[k] + out : out;
            sums[pairs.count + k] = col ? sums[pairs.count + k] + back : back;
        }
    }
    _Alignas(ALIGNMENT) float scores[2 * BAND][HEADS];
    UNROLL
    for (int k = 0; k < 2 * BAND; k += QUADS) {
        if (k < 2 * pairs.count)
            store(scores[k], sum_quads_each(sums + k));
    }
    FOR_PAIRS (k, pairs) {
        memcpy(graph->weights + weight_at(graph, pairs.i[k], pairs.j[k]), scores[k],
               sizeof *scores);
        memcpy(graph->weights + weight_at(graph, pairs.j[k], pairs.i[k]), scores[pairs.count + k],
               sizeof *scores);
    }
}

static void score_band(const void *context, int piece) {
    const Graph graph = *(const Graph *)context;
    int band = piece * BAND;
    const float *edges[BAND];
    find_edges(&graph, band_against(band, 0), edges);
    for (int j = 0; j < band; j++) {
        __builtin_prefetch(graph.weights + weight_at(&graph, min_int(j + 4, band), band), 1);
        score_pairs(&graph, band_against(band, j), edges, (size_t)j * graph.op->graphs.features);
    }
    UNROLL
    for (int turn = 0; turn < 3; turn++) {
        find_edges(&graph, band_turned(band, turn), edges);
        score_pairs(&graph, band_turned(band, turn), edges, 0);
    }
}

/* All four heads of a row at once. */
INLINE void softmax_row(float *row, int nodes, int padded) {
    for (int j = nodes; j < padded; j++)
        memcpy(row + j * HEADS, (float[]){-INFINITY, -INFINITY, -INFINITY, -INFINITY},
               HEADS * sizeof(float));
    float *end = row + padded * HEADS;
    Vec top = load(row), total = splat(0);
    for (float *at = row + LANES; at < end; at += LANES)
        top = larger(top, load(at));
    top = max_quads(top);
    for (float *at = row; at < end; at += LANES) {
        Vec weight = exponential(load(at) - top);
        store(at, weight);
        total += weight;
    }
    Vec share = 1 / sum_quads(total);
    for (float *at = row; at < end; at += LANES)
        store(at, load(at) * share);
}

/* c = weights b, or with the weights transposed. */
INLINE Product weighted(const Graph *graph, bool transposed, const float *b, float *c) {
    size_t row = weight_at(graph, 1, 0);
    return (Product){.rows = graph->nodes,
                     .cols = CHANNELS,
                     .depth = graph->nodes,
                     .a = graph->weights,
                     .a_row = transposed ? HEADS : row,
                     .a_step = transposed ? row : HEADS,
                     .per_head = true,
                     .b = b,
                     .c = c};
}

static void attend(const void *context, int piece) {
    const Graph *graph = context;
    int first = piece * TILE_ROWS;
    Product mix = weighted(graph, false, graph->source, graph->y + (size_t)first * CHANNELS);
    mix.rows = min_int(TILE_ROWS, graph->nodes - first);
    mix.a += weight_at(graph, first, 0);
    for (int i = first; i < first + mix.rows; i++)
        softmax_row(graph->weights + weight_at(graph, i, 0), graph->nodes, graph->padded);
    multiply(with_bias(mix, graph->op->bias, graph->op->relu));
}

static void forward(Queue *queue, const Attention *op) {
    Graph graph = graph_scratch(op, host_scratch(queue));
    bool large = graph.nodes >= LARGE_GRAPH;
    for (int index = 0; index < op->graphs.count; index++) {
        graph_select(&graph, (size_t)index);
        PATH(share_out)(graph.padded / BAND, large, score_band, &graph);
        PATH(share_out)((graph.nodes + TILE_ROWS - 1) / TILE_ROWS, large, attend, &graph);
    }
}

/* Backward. Gradients are summed without their factor `attention`, which is applied at the end.
 * A leaky ReLU is its input times its slope, so those same sums also give attention's gradient. */

typedef struct {
    float *dscores; /* laid out as the weights are */
    float *own;     /* [padded][2][CHANNELS]: for each node's source and target */
    float *shared;  /* [pairs of one band][CHANNELS] */
    float *edge_weight;
} Sums;

static void softmax_row_backward(const Graph *graph, int i, const float *dy, float *dscores) {
    const float *weights = graph->weights + weight_at(graph, i, 0);
    Vec mean = splat(0);
    for (int j = 0; j < graph->padded; j += QUADS) {
        Vec dots[QUADS];
        UNROLL
        for (int k = 0; k < QUADS; k++) {
            dots[k] = load(dy) * load(source_of(graph, j + k));
            UNROLL
            for (int c = LANES; c < CHANNELS; c += LANES) {
                dots[k] += load(dy + c) * load(source_of(graph, j + k) + c);
            }
        }
        Vec dweight = sum_quads_each(dots);
        store(dscores + j * HEADS, dweight);
        mean += dweight * load(weights + j * HEADS);
    }
    mean = sum_quads(mean);
    for (int at = 0; at < graph->padded * HEADS; at += LANES)
        store(dscores + at, load(weights + at) * (load(dscores + at) - mean));
}

/* `to_self` says that i is j, so that the pair has only one direction. */
INLINE void pairs_backward(const Graph *graph, const Sums *sums, Pairs pairs, bool to_self,
                           const float *const edges[BAND], size_t skip) {
    for (int col = 0; col < CHANNELS; col += PART_COLS) {
        Tile shared;
        project(graph, pairs, edges, skip, col, shared);
        FOR_PAIRS (k, pairs) {
            int i = pairs.i[k], j = pairs.j[k];
            Vec dout = splat_quad(sums->dscores + weight_at(graph, i, j));
            Vec dback = to_self ? splat(0) : splat_quad(sums->dscores + weight_at(graph, j, i));
            float *of_i = sums->own + (size_t)i * 2 * CHANNELS,
                  *of_j = sums->own + (size_t)j * 2 * CHANNELS;
            float *of_pair = sums->shared + (pair_index(i, j) - pair_count(pairs.i[0])) * CHANNELS;
            UNROLL
            for (int v = 0; v < PART_VECS; v++) {
                int c = col + v * LANES;
                Vec out = if_greater(shared[k][v], load(floor_of(graph, i) + c), dout,
                                     dout * LEAKY_SLOPE);
                Vec back = if_greater(shared[k][v], load(floor_of(graph, j) + c), dback,
                                      dback * LEAKY_SLOPE);
                store(of_pair + c, out + back);
                add_to(of_i + c, back);
                add_to(of_i + CHANNELS + c, out);
                add_to(of_j + c, out);
                add_to(of_j + CHANNELS + c, back);
            }
        }
    }
}

static void band_backward(Graph graph, Sums sums, int band) {
    int features = graph.op->graphs.features;
    const float *edges[BAND];
    find_edges(&graph, band_against(band, 0), edges);
    for (int j = 0; j < band; j++)
        pairs_backward(&graph, &sums, band_against(band, j), false, edges, (size_t)j * features);
    UNROLL
    for (int turn = 0; turn < 3; turn++) {
        find_edges(&graph, band_turned(band, turn), edges);
        pairs_backward(&graph, &sums, band_turned(band, turn), turn == 0, edges, 0);
    }
    int pairs = pair_count(min_int(band + BAND, graph.nodes)) - pair_count(band);
    add_weight_gradient(pairs, features, CHANNELS,
                        graph.edges + (size_t)pair_count(band) * features, sums.shared,
                        sums.edge_weight);
}

/* Turns rows of sums into the gradient of `input`, and adds their part of attention's. */
INLINE void finish_sums(const Attention *op, int rows, const float *sums, size_t sums_row,
                        const float *input, float *dinput, float *dattention) {
    for (size_t c = 0; c < CHANNELS; c += LANES) {
        Vec attention = load(op->attention + c), total = splat(0);
        for (size_t row = 0; row < (size_t)rows; row++) {
            Vec sum = load(sums + row * sums_row + c);
            add_to(dinput + row * CHANNELS + c, attention * sum);
            total += sum * load(input + row * CHANNELS + c);
        }
        add_to(dattention + c, total);
    }
}

static void graph_backward(const Graph *graph, const Sums *sums, const AttentionGrad *grad,
                           size_t first) {
    const float *dy = grad->dy + first;
    for (int i = 0; i < graph->nodes; i++)
        softmax_row_backward(graph, i, dy + (size_t)i * CHANNELS,
                             sums->dscores + weight_at(graph, i, 0));
    multiply(adding(weighted(graph, true, dy, grad->dsource + first)));

    memset(sums->own, 0, (size_t)graph->padded * 2 * CHANNELS * sizeof(float));
    for (int band = 0; band < graph->nodes; band += BAND)
        band_backward(*graph, *sums, band);
    finish_sums(graph->op, graph->nodes, sums->own, 2 * CHANNELS, graph->source,
                grad->dsource + first, grad->dattention);
    finish_sums(graph->op, graph->nodes, sums->own + CHANNELS, 2 * CHANNELS, graph->target,
                grad->dtarget + first, grad->dattention);
}

static void backward(Queue *queue, const Attention *op, const AttentionGrad *grad) {
    Arena *scratch = host_scratch(queue);
    Graph graph = graph_scratch(op, scratch);
    _Alignas(ALIGNMENT) float edge_sums[MAX_EDGE_FEATURES * CHANNELS] = {0};
    Sums sums = {.dscores = TAKE(scratch, float, weight_count(&op->graphs)),
                 .own = TAKE(scratch, float, graph.padded * 2 * CHANNELS),
                 .shared = TAKE(scratch, float, graph.padded *BAND *CHANNELS),
                 .edge_weight = edge_sums};
    size_t real = weight_at(&graph, graph.nodes, 0);
    memset(sums.dscores + real, 0, (weight_count(&op->graphs) - real) * sizeof(float));

    for (size_t index = 0; index < (size_t)op->graphs.count; index++) {
        graph_select(&graph, index);
        graph_backward(&graph, &sums, grad, index * graph.nodes * CHANNELS);
    }
    finish_sums(op, op->graphs.features, edge_sums, CHANNELS, op->edge_weight, grad->dedge_weight,
                grad->dattention);
}

static bool serves(const Attention *op) {
    return !op->sparse.nodes && op->width == CHANNELS && op->heads == HEADS && !op->message_weight;
}

const AttentionForm FORM = {serves, saved_bytes, forward, backward};
