/* The pair scorer, a chunk of pairs at a time so that its hidden layers never leave the cache.
 * All that the backward pass needs of the second layer is which units were on: a bit for each. */
#include "kernels/cpu/product.h"

enum { CHUNK = 48, CHUNKS_IN_PIECE = 16, LARGE_ROWS = 4096 };
_Static_assert(CHUNK % TILE_ROWS == 0 && CHUNK % LANES == 0, "a chunk is whole tiles and vectors");

typedef struct {
    int count;
    int first[CHUNK], second[CHUNK]; /* node rows */
    const float *edges;              /* [count][features] */
    _Alignas(ALIGNMENT) float copied[CHUNK * MAX_EDGE_FEATURES];
    float hidden[CHUNK * WIDTH];
} Chunk;

/* A place in the numbering of all pairs of all graphs. */
typedef struct {
    int first_node, i, j;
} Cursor;

size_t PATH(pair_saved_bytes)(int rows) {
    return (size_t)rows * sizeof(uint64_t);
}

static Cursor cursor_at(int nodes, int row) {
    int pair = row % pair_count(nodes), i = pair_larger(pair);
    return (Cursor){row / pair_count(nodes) * nodes, i, pair - pair_count(i)};
}

INLINE void cursor_advance(Cursor *at, int nodes) {
    if (at->j++ < at->i)
        return;
    at->j = 0;
    if (++at->i == nodes)
        *at = (Cursor){.first_node = at->first_node + nodes};
}

INLINE float *add_pair(Chunk *chunk, const Graphs *graphs, int first, int second, size_t edge) {
    int features = graphs->features;
    float *copy = chunk->copied + chunk->count * features;
    const float *from = graphs->edges + edge * features;
    for (int f = 0; f < features; f += LANES)
        store_some(copy + f, features - f, load_some(from + f, features - f, 0));
    chunk->edges = chunk->copied;
    chunk->first[chunk->count] = first;
    chunk->second[chunk->count++] = second;
    return copy;
}

INLINE void add_listed(Chunk *chunk, const PairScorer *op, int row) {
    ListedPair pair = op->list[row];
    int nodes = op->graphs.nodes, graph = pair.first < nodes ? 0 : pair.first / nodes;
    size_t edge = (size_t)graph * pair_count(nodes) +
                  pair_index(pair.first - graph * nodes, pair.second - graph * nodes);
    add_pair(chunk, &op->graphs, pair.first, pair.second, edge)[op->replaced_feature] = pair.value;
}

static void first_layer(const PairScorer *op, Chunk *chunk) {
    for (int k = 0; k < chunk->count; k++) {
        const float *a = op->nodes + (size_t)chunk->first[k] * WIDTH;
        const float *b = op->nodes + (size_t)chunk->second[k] * WIDTH;
        UNROLL
        for (int c = 0; c < WIDTH; c += LANES) {
            store(chunk->hidden + k * WIDTH + c, load(a + c) + load(b + c));
        }
    }
    Product layer = adding(layer_product(chunk->count, op->graphs.features, WIDTH, chunk->edges,
                                         op->edge_weight, chunk->hidden));
    layer.relu = true;
    multiply(layer);
}

/* Forward */

/* The second layer goes straight from registers into the third. `on` may be NULL. */
INLINE void last_layers(const PairScorer *op, Chunk *chunk, float *y, uint64_t *on) {
    int rows = (int)round_up((size_t)chunk->count, TILE_ROWS);
    memset(chunk->hidden + chunk->count * WIDTH, 0,
           (size_t)(rows - chunk->count) * WIDTH * sizeof(float));
    Product layer = layer_product(rows, WIDTH, WIDTH, chunk->hidden, op->hidden_weight, NULL);
    layer.start = op->hidden_bias;
    Vec dots[CHUNK];
    uint64_t bits[CHUNK];
    for (int col = 0; col < WIDTH; col += TILE_COLS)
        for (int row = 0; row < rows; row += TILE_ROWS) {
            Tile tile;
            tile_compute(tile, TILE_ROWS, TILE_VECS, &layer, row, col);
            UNROLL
            for (int r = 0; r < TILE_ROWS; r++) {
                Vec dot = col ? dots[row + r] : splat(0);
                uint64_t positive = on && col ? bits[row + r] : 0;
                UNROLL
                for (int v = 0; v < TILE_VECS; v++) {
                    dot += rectify(tile[r][v]) * load(op->out_weight + col + v * LANES);
                    positive |= (uint64_t)positive_bits(tile[r][v]) << (col + v * LANES);
                }
                dots[row + r] = dot;
                if (on)
                    bits[row + r] = positive;
            }
        }
    for (int row = rows; row % LANES; row++)
        dots[row] = splat(0);
    for (int row = 0; row < chunk->count; row += LANES)
        store_some(y + row, chunk->count - row, sum_each(dots + row) + *op->out_bias);
    if (on)
        memcpy(on, bits, (size_t)chunk->count * sizeof *on);
}

static void score_piece(const void *context, int piece) {
    const PairScorer *op = context;
    int start = piece * CHUNKS_IN_PIECE * CHUNK;
    int end = min_int(op->rows, start + CHUNKS_IN_PIECE * CHUNK);
    Cursor at = op->list ? (Cursor){0} : cursor_at(op->graphs.nodes, start);
    Chunk chunk;
    for (int row = start; row < end; row += CHUNK) {
        int count = min_int(CHUNK, end - row);
        if (op->list) {
            chunk.count = 0;
            for (int k = 0; k < count; k++)
                add_listed(&chunk, op, row + k);
        } else {
            chunk.count = count;
            chunk.edges = op->graphs.edges + (size_t)row * op->graphs.features;
            for (int k = 0; k < count; k++, cursor_advance(&at, op->graphs.nodes)) {
                chunk.first[k] = at.first_node + at.i;
                chunk.second[k] = at.first_node + at.j;
            }
        }
        first_layer(op, &chunk);
        if (op->saved)
            last_layers(op, &chunk, op->y + row, (uint64_t *)op->saved + row);
        else
            last_layers(op, &chunk, op->y + row, NULL);
    }
}

void PATH(pair_scorer)(Queue *queue, const PairScorer *op) {
    int pieces = (op->rows - 1) / (CHUNKS_IN_PIECE * CHUNK) + 1;
    PATH(share_out)(pieces, op->rows >= LARGE_ROWS, score_piece, op);
}

/* Backward. The second layer's gradients are summed without their factor out_weight, which is
 * applied at the end. A ReLU is its input times its slope, so they also give out_weight's own. */

typedef struct {
    Chunk chunk;
    float dsecond[CHUNK * WIDTH]; /* dy, where that unit of the second layer was on */
    float dfirst[CHUNK * WIDTH];
    float back_weight[WIDTH * WIDTH]; /* transpose(hidden_weight * out_weight) */
    float weight_sums[WIDTH * WIDTH], bias_sums[WIDTH];
} Backward;

static void chunk_backward(const PairScorer *op, const PairScorerGrad *grad, Backward *work) {
    Chunk *chunk = &work->chunk;
    first_layer(op, chunk);
    add_weight_gradient(chunk->count, WIDTH, WIDTH, chunk->hidden, work->dsecond,
                        work->weight_sums);
    add_column_sums(chunk->count, WIDTH, work->dsecond, work->bias_sums);
    multiply(
        layer_product(chunk->count, WIDTH, WIDTH, work->dsecond, work->back_weight, work->dfirst));
    for (int k = 0; k < chunk->count; k++) {
        float *da = grad->dnodes + (size_t)chunk->first[k] * WIDTH;
        float *db = grad->dnodes + (size_t)chunk->second[k] * WIDTH;
        UNROLL
        for (int c = 0; c < WIDTH; c += LANES) {
            int at = k * WIDTH + c;
            Vec dfirst = where_positive(load(chunk->hidden + at), load(work->dfirst + at));
            store(work->dfirst + at, dfirst);
            add_to(da + c, dfirst);
            add_to(db + c, dfirst);
        }
    }
    add_weight_gradient(chunk->count, op->graphs.features, WIDTH, chunk->edges, work->dfirst,
                        grad->dedge_weight);
    chunk->count = 0;
}

static void start_backward(const PairScorer *op, Backward *work) {
    transpose(WIDTH, WIDTH, op->hidden_weight, work->back_weight);
    for (int unit = 0; unit < WIDTH; unit++)
        for (int c = 0; c < WIDTH; c++)
            work->back_weight[unit * WIDTH + c] *= op->out_weight[unit];
    memset(work->weight_sums, 0, sizeof work->weight_sums);
    memset(work->bias_sums, 0, sizeof work->bias_sums);
    work->chunk.count = 0;
}

static void finish_backward(const PairScorer *op, const PairScorerGrad *grad,
                            const Backward *work) {
    for (int c = 0; c < WIDTH; c += LANES) {
        Vec out_weight = load(op->out_weight + c);
        Vec dout_weight = load(work->bias_sums + c) * load(op->hidden_bias + c);
        add_to(grad->dhidden_bias + c, load(work->bias_sums + c) * out_weight);
        for (int at = c; at < WIDTH * WIDTH; at += WIDTH) {
            add_to(grad->dhidden_weight + at, load(work->weight_sums + at) * out_weight);
            dout_weight += load(work->weight_sums + at) * load(op->hidden_weight + at);
        }
        add_to(grad->dout_weight + c, dout_weight);
    }
}

void PATH(pair_scorer_backward)(Queue *queue, const PairScorer *op, const PairScorerGrad *grad) {
    FLUSH_DENORMALS;
    Backward *work = TAKE(host_scratch(queue), Backward, 1);
    Chunk *chunk = &work->chunk;
    start_backward(op, work);
    const uint64_t *on = op->saved;
    double dout_bias = 0;
    Cursor at = {0};
    for (int row = 0; row < op->rows; row++, cursor_advance(&at, op->graphs.nodes)) {
        if (grad->dy[row] == 0)
            continue; /* the pair lies on no path that could be chosen */
        dout_bias += grad->dy[row];
        UNROLL
        for (int c = 0; c < WIDTH; c += LANES) {
            store(work->dsecond + chunk->count * WIDTH + c,
                  where_bits((uint32_t)(on[row] >> c), splat(grad->dy[row])));
        }
        if (op->list)
            add_listed(chunk, op, row);
        else
            add_pair(chunk, &op->graphs, at.first_node + at.i, at.first_node + at.j, (size_t)row);
        if (chunk->count == CHUNK)
            chunk_backward(op, grad, work);
    }
    if (chunk->count)
        chunk_backward(op, grad, work);
    finish_backward(op, grad, work);
    *grad->dout_bias += (float)dout_bias;
}
