/* GATv2 attention on complete graphs, in the paper's shape. Nothing is stored for a pair of nodes.
 *
 * A warp takes a node and walks over its neighbours. Lane l holds channels l and l + 32, which
 * both belong to head l % 4: so rows load coalesced, and three shuffles sum all four heads at once.
 * The softmax is online, and only its peak and total are saved. The backward pass recomputes the
 * scores twice, by target and then by source, so that each gradient has one writer. */
#include "kernels/cuda/attention.cuh"
#include "kernels/cuda/device.cuh"
#include "kernels/cuda/partials.cuh"

static_assert(WIDTH == 2 * WARP && WARP % HEADS == 0, "a lane holds two channels of one head");

constexpr int WARPS = 4, THREADS = WARPS * WARP;

/* Of one node and head: a neighbour's weight is exp(score - peak) * inverse_total. */
struct alignas(8) Softmax {
    float peak, inverse_total;
};

/* A lane's two channels of a row. */
struct Channels {
    float low, high;
};

DEVICE Channels operator+(Channels a, Channels b) {
    return {a.low + b.low, a.high + b.high};
}

DEVICE Channels operator*(float scale, Channels a) {
    return {scale * a.low, scale * a.high};
}

DEVICE Channels operator*(Channels a, Channels b) {
    return {a.low * b.low, a.high * b.high};
}

DEVICE Channels load_row(const float *matrix, int64_t row) {
    return {matrix[row * WIDTH + lane_id()], matrix[row * WIDTH + WARP + lane_id()]};
}

DEVICE void store_row(float *matrix, int64_t row, Channels value) {
    matrix[row * WIDTH + lane_id()] = value.low;
    matrix[row * WIDTH + WARP + lane_id()] = value.high;
}

/* The sum over all the channels of this lane's head. */
DEVICE float head_sum(Channels value) {
    float sum = value.low + value.high;
    for (int distance = HEADS; distance < WARP; distance *= 2)
        sum += __shfl_xor_sync(ALL_LANES, sum, distance);
    return sum;
}

DEVICE int64_t head_of(int64_t row) {
    return row * HEADS + lane_id() % HEADS;
}

/* Calls visit(neighbour's row, edge features) for every node of `row`'s graph. The features come
 * through shared memory, 32 edges at a time, padded with zeros to MAX_EDGE_FEATURES. */
typedef float EdgeTile[WARP][MAX_EDGE_FEATURES];

template <typename Visit>
DEVICE void for_each_neighbour(const Graphs &graphs, int row, EdgeTile &tile, Visit visit) {
    int graph = row / graphs.nodes, node = row % graphs.nodes;
    int feature = lane_id() % MAX_EDGE_FEATURES;
    int64_t first_pair = (int64_t)graph * pairs_among(graphs.nodes);
    for (int first = 0; first < graphs.nodes; first += WARP) {
        int count = min(WARP, graphs.nodes - first);
        for (int k = lane_id() / MAX_EDGE_FEATURES; k < count; k += WARP / MAX_EDGE_FEATURES) {
            int64_t edge = (first_pair + pair_of(node, first + k)) * graphs.features;
            tile[k][feature] = feature < graphs.features ? graphs.edges[edge + feature] : 0;
        }
        __syncwarp();
#pragma unroll 2
        for (int k = 0; k < count; k++)
            visit(row - node + first + k, tile[k]);
        __syncwarp();
    }
}

/* Calls visit(f, edge[f]), unrolled so that arrays indexed by f stay in registers. */
template <typename Visit>
DEVICE void for_each_feature(int features, const float *edge, Visit visit) {
#pragma unroll
    for (int f = 0; f < MAX_EDGE_FEATURES; f += 4) {
        if (f >= features)
            break;
        float4 four = load4(edge + f);
        visit(f, four.x), visit(f + 1, four.y), visit(f + 2, four.z), visit(f + 3, four.w);
    }
}

/* A lane's share of the layer's weights. */
struct Weights {
    int features;
    Channels edge[MAX_EDGE_FEATURES], attention;
};

DEVICE Weights load_weights(const Attention &op) {
    Weights weights = {op.graphs.features, {}, load_row(op.attention, 0)};
#pragma unroll
    for (int f = 0; f < MAX_EDGE_FEATURES; f++)
        if (f < op.graphs.features)
            weights.edge[f] = load_row(op.edge_weight, f);
    return weights;
}

struct Score {
    Channels slope, activation; /* of the leaky ReLU */
    float value;
};

DEVICE Score score_edge(const Weights &weights, Channels source, Channels target,
                        const float *edge) {
    Channels z = source + target;
    for_each_feature(weights.features, edge, [&](int f, float x) { z = z + x * weights.edge[f]; });
    Channels slope = {z.low > 0 ? 1 : LEAKY_SLOPE, z.high > 0 ? 1 : LEAKY_SLOPE};
    return {slope, slope * z, head_sum(weights.attention * (slope * z))};
}

DEVICE float weight_of(Score score, Softmax softmax) {
    return expf(score.value - softmax.peak) * softmax.inverse_total;
}

static __global__ __launch_bounds__(THREADS) void attention_kernel(Attention op) {
    __shared__ __align__(16) EdgeTile tiles[WARPS];
    int row = blockIdx.x * WARPS + warp_id();
    if (row >= op.graphs.count * op.graphs.nodes)
        return;
    Weights weights = load_weights(op);
    Channels target = load_row(op.target, row), sum = {};
    float peak = -INFINITY, total = 0;
    for_each_neighbour(op.graphs, row, tiles[warp_id()], [&](int other, const float *edge) {
        Channels source = load_row(op.source, other);
        float score = score_edge(weights, source, target, edge).value;
        /* Either the sums so far or the newcomer shrinks, so one exponential does. */
        float shrink = expf(-fabsf(score - peak));
        float kept = score > peak ? shrink : 1, weight = score > peak ? 1 : shrink;
        sum = kept * sum + weight * source;
        total = kept * total + weight;
        peak = fmaxf(peak, score);
    });
    Channels y = (1 / total) * sum + load_row(op.bias, 0);
    store_row(op.y, row, op.relu ? Channels{rectify(y.low), rectify(y.high)} : y);
    if (op.saved && lane_id() < HEADS)
        ((Softmax *)op.saved)[head_of(row)] = {peak, 1 / total};
}

/* Gates dy in place by the ReLU, and returns it. */
DEVICE Channels gate(const Attention &op, float *dy, int row) {
    Channels y = load_row(op.y, row), gated = load_row(dy, row);
    if (op.relu) {
        gated = {y.low > 0 ? gated.low : 0, y.high > 0 ? gated.high : 0};
        store_row(dy, row, gated);
    }
    return gated;
}

/* A score's gradient is weight * (dy . source - expected), where `expected` is the weighted mean of
 * dy . source, which is dy . (y - bias). Each warp also leaves a row of partials: the gradients of
 * the edge weights, the attention vector and the bias. */
static __global__ __launch_bounds__(THREADS) void attention_by_target_kernel(Attention op,
                                                                             AttentionGrad grad,
                                                                             float *expectations,
                                                                             float *partials) {
    __shared__ __align__(16) EdgeTile tiles[WARPS];
    int warp = blockIdx.x * WARPS + warp_id(), features = op.graphs.features;
    Weights weights = load_weights(op);
    Channels dedge[MAX_EDGE_FEATURES] = {}, dattention = {}, dbias = {};
    for (int row = warp; row < op.graphs.count * op.graphs.nodes; row += gridDim.x * WARPS) {
        Channels target = load_row(op.target, row), dy = gate(op, grad.dy, row), dtarget = {};
        Softmax softmax = ((const Softmax *)op.saved)[head_of(row)];
        float expected = head_sum(dy * (load_row(op.y, row) + -1 * load_row(op.bias, 0)));
        for_each_neighbour(op.graphs, row, tiles[warp_id()], [&](int other, const float *edge) {
            Channels source = load_row(op.source, other);
            Score score = score_edge(weights, source, target, edge);
            float dscore = weight_of(score, softmax) * (head_sum(dy * source) - expected);
            Channels dz = dscore * (weights.attention * score.slope);
            dtarget = dtarget + dz;
            dattention = dattention + dscore * score.activation;
            for_each_feature(features, edge, [&](int f, float x) { dedge[f] = dedge[f] + x * dz; });
        });
        store_row(grad.dtarget, row, load_row(grad.dtarget, row) + dtarget);
        dbias = dbias + dy;
        if (lane_id() < HEADS)
            expectations[head_of(row)] = expected;
    }
    int first = warp * (features + 2);
#pragma unroll
    for (int f = 0; f < MAX_EDGE_FEATURES; f++)
        if (f < features)
            store_row(partials, first + f, dedge[f]);
    store_row(partials, first + features, dattention);
    store_row(partials, first + features + 1, dbias);
}

/* Edges are symmetric, so a source walks over its targets just as a target does its sources. */
static __global__
__launch_bounds__(THREADS) void attention_by_source_kernel(Attention op, AttentionGrad grad,
                                                           const float *expectations) {
    __shared__ __align__(16) EdgeTile tiles[WARPS];
    int row = blockIdx.x * WARPS + warp_id();
    if (row >= op.graphs.count * op.graphs.nodes)
        return;
    Weights weights = load_weights(op);
    Channels source = load_row(op.source, row), dsource = {};
    for_each_neighbour(op.graphs, row, tiles[warp_id()], [&](int other, const float *edge) {
        Channels dy = load_row(grad.dy, other);
        Score score = score_edge(weights, source, load_row(op.target, other), edge);
        float weight = weight_of(score, ((const Softmax *)op.saved)[head_of(other)]);
        float dscore = weight * (head_sum(dy * source) - expectations[head_of(other)]);
        dsource = dsource + weight * dy + dscore * (weights.attention * score.slope);
    });
    store_row(grad.dsource, row, load_row(grad.dsource, row) + dsource);
}

size_t complete_attention_saved_bytes(const Graphs *graphs) {
    return sizeof(Softmax) * HEADS * graphs->count * graphs->nodes;
}

void complete_attention(Queue *queue, const Attention *op) {
    int rows = op->graphs.count * op->graphs.nodes;
    launch(queue, attention_kernel, groups_of(WARPS, rows), THREADS, *op);
}

void complete_attention_backward(Queue *queue, const Attention *op, const AttentionGrad *grad) {
    int rows = op->graphs.count * op->graphs.nodes, edge_weights = op->graphs.features * WIDTH;
    int blocks = groups_of(WARPS, rows, 512), warps = blocks * WARPS;
    Arena *scratch = fresh_scratch(queue);
    float *expectations = take<float>(scratch, rows * HEADS);
    float *partials = take<float>(scratch, (edge_weights + 2 * WIDTH) * warps);
    launch(queue, attention_by_target_kernel, blocks, THREADS, *op, *grad, expectations, partials);
    launch(queue, attention_by_source_kernel, groups_of(WARPS, rows), THREADS, *op, *grad,
           expectations);
    add_partials(
        queue, partials, warps,
        {{{grad->dedge_weight, edge_weights}, {grad->dattention, WIDTH}, {grad->dbias, WIDTH}}});
}
