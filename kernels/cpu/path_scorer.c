/* The path scorer, a chunk of paths at a time so that its hidden layers never leave the cache.
 * The backward pass recomputes them. */
#include "kernels/cpu/product.h"

enum { CHUNK = 64, NARROW = PATH_WIDTH };

typedef struct {
    int first, count;
    _Alignas(ALIGNMENT) float inputs[PATH_INPUTS][CHUNK];
    float hidden[CHUNK * NARROW], second[CHUNK * NARROW];
} Chunk;

static void hidden_layers(const PathScorer *op, int segment, Chunk *chunk) {
    const float *columns[PATH_INPUTS] = {op->score, op->minutes, op->stops};
    for (int input = 0; input < PATH_INPUTS; input++)
        for (int k = 0; k < chunk->count; k += LANES) {
            Vec value = load_some(columns[input] + chunk->first + k, chunk->count - k, 0);
            store(chunk->inputs[input] + k, (value - op->mean[input]) * op->scale[input]);
        }
    Product first = layer_product(chunk->count, PATH_INPUTS, NARROW, chunk->inputs[0],
                                  op->first_weight, chunk->hidden);
    first.a_row = 1;
    first.a_step = CHUNK;
    multiply(with_bias(first, op->first_bias + (size_t)segment * NARROW, true));
    multiply(with_bias(layer_product(chunk->count, NARROW, NARROW, chunk->hidden, op->hidden_weight,
                                     chunk->second),
                       op->hidden_bias, true));
}

void PATH(path_scorer)(Queue *queue, const PathScorer *op) {
    FLUSH_DENORMALS;
    Chunk chunk;
    for (int segment = 0; segment < op->segments.count; segment++) {
        int end = op->segments.starts[segment + 1];
        for (chunk.first = op->segments.starts[segment]; chunk.first < end; chunk.first += CHUNK) {
            chunk.count = min_int(CHUNK, end - chunk.first);
            hidden_layers(op, segment, &chunk);
            for (int k = 0; k < chunk.count; k += LANES)
                store_some(
                    op->y + chunk.first + k, chunk.count - k,
                    dot_narrow_rows(chunk.second, PATH_WIDTH, k, chunk.count, op->out_weight) +
                        *op->out_bias);
        }
    }
}

/* Replaces chunk->second by its gradient. */
static void last_layer_backward(const PathScorer *op, const PathScorerGrad *grad, Chunk *chunk) {
    const float *dy = grad->dy + chunk->first;
    for (int c = 0; c < NARROW; c += LANES) {
        Vec weight = load(op->out_weight + c), dweight = splat(0), dbias = splat(0);
        for (int k = 0; k < chunk->count; k++) {
            float *at = chunk->second + k * NARROW + c;
            dweight += dy[k] * load(at);
            store(at, where_positive(load(at), dy[k] * weight));
            dbias += load(at);
        }
        add_to(grad->dout_weight + c, dweight);
        add_to(grad->dhidden_bias + c, dbias);
    }
    Vec total = splat(0);
    for (int k = 0; k < chunk->count; k += LANES)
        total += load_some(dy + k, chunk->count - k, 0);
    *grad->dout_bias += sum_lanes(total);
}

static void first_layer_backward(const PathScorer *op, const PathScorerGrad *grad, int segment,
                                 const Chunk *chunk, float *dhidden) {
    for (int c = 0; c < NARROW; c += LANES) {
        Vec dweight[PATH_INPUTS] = {0}, dbias = splat(0);
        for (int k = 0; k < chunk->count; k++) {
            int at = k * NARROW + c;
            Vec flow = where_positive(load(chunk->hidden + at), load(dhidden + at));
            store(dhidden + at, flow);
            dbias += flow;
            UNROLL
            for (int input = 0; input < PATH_INPUTS; input++) {
                dweight[input] += chunk->inputs[input][k] * flow;
            }
        }
        add_to(grad->dfirst_bias + (size_t)segment * NARROW + c, dbias);
        for (int input = 0; input < PATH_INPUTS; input++)
            add_to(grad->dfirst_weight + input * NARROW + c, dweight[input]);
    }
    for (int k = 0; k < chunk->count; k += LANES) {
        float *dscore = grad->dscore + chunk->first + k;
        Vec flow =
            dot_narrow_rows(dhidden, PATH_WIDTH, k, chunk->count, op->first_weight) * op->scale[0];
        store_some(dscore, chunk->count - k, load_some(dscore, chunk->count - k, 0) + flow);
    }
}

void PATH(path_scorer_backward)(Queue *queue, const PathScorer *op, const PathScorerGrad *grad) {
    FLUSH_DENORMALS;
    _Alignas(ALIGNMENT) float turned[NARROW * NARROW], dhidden[CHUNK * NARROW];
    transpose(NARROW, NARROW, op->hidden_weight, turned);
    Chunk chunk;
    for (int segment = 0; segment < op->segments.count; segment++) {
        int end = op->segments.starts[segment + 1];
        for (chunk.first = op->segments.starts[segment]; chunk.first < end; chunk.first += CHUNK) {
            chunk.count = min_int(CHUNK, end - chunk.first);
            hidden_layers(op, segment, &chunk);
            last_layer_backward(op, grad, &chunk);
            add_weight_gradient(chunk.count, NARROW, NARROW, chunk.hidden, chunk.second,
                                grad->dhidden_weight);
            multiply(layer_product(chunk.count, NARROW, NARROW, chunk.second, turned, dhidden));
            first_layer_backward(op, grad, segment, &chunk, dhidden);
        }
    }
}
