/* GATv2 attention of any shape, dense or sparse. It keeps a weight for each edge and head, and
 * nothing for each edge and channel. Each gradient has one writer: a thread walks over the edges
 * that reach its node, or over those that leave it. */
#include "kernels/cuda/attention.cuh"

#include "kernels/cuda/device.cuh"
#include "kernels/cuda/partials.cuh"

/* The operation with its counts. Dense graphs' edges are numbered by receiver, as sparse ones are.
 */
struct Attending : Attention {
    int nodes, features;
    int64_t edge_count;
    float *shares; /* [edge_count][heads]: scores, until the softmax */
};

struct Link {
    int64_t from, to; /* node rows */
    const float *features;
};

DEVICE int64_t first_edge(const Attending &op, int64_t node) {
    return op.sparse.nodes ? op.sparse.starts[node] : node * op.graphs.nodes;
}

DEVICE Link link_at(const Attending &op, int64_t edge) {
    if (op.sparse.nodes)
        return {op.sparse.neighbours[edge], op.sparse.receivers[edge],
                op.sparse.edges + edge * op.features};
    int size = op.graphs.nodes, k = edge % size;
    int64_t to = edge / size, graph = to / size;
    int64_t pair = graph * pairs_among(size) + pair_of(to % size, k);
    return {graph * size + k, to, op.graphs.edges + pair * op.features};
}

/* Calls visit(edge) for each edge that leaves the node. */
template <typename Visit>
DEVICE void for_each_leaving(const Attending &op, int64_t node, Visit visit) {
    if (op.sparse.nodes) {
        for (int k = op.sparse.leaving_starts[node]; k < op.sparse.leaving_starts[node + 1]; k++)
            visit(op.sparse.leaving[k]);
        return;
    }
    int size = op.graphs.nodes, own = node % size;
    for (int64_t to = node - own; to < node - own + size; to++)
        visit(to * size + own);
}

/* Channel c of source[j] + edge weight, where the weight may be NULL. */
DEVICE float sent(const Attending &op, const Link &link, const float *weight, int c) {
    float sum = op.source[link.from * op.width + c];
    for (int f = 0; weight && f < op.features; f++)
        sum += link.features[f] * weight[f * op.width + c];
    return sum;
}

DEVICE float mixed(const Attending &op, const Link &link, int c) {
    return sent(op, link, op.edge_weight, c) + op.target[link.to * op.width + c];
}

DEVICE float leaky_slope(float z) {
    return z > 0 ? 1 : LEAKY_SLOPE;
}

/* A thread for each edge and head. */
static __global__ void edge_scores_kernel(Attending op) {
    int64_t at = grid_thread();
    if (at >= op.edge_count * op.heads)
        return;
    Link link = link_at(op, at / op.heads);
    float score = 0;
    for (int c = at % op.heads; c < op.width; c += op.heads) {
        float z = mixed(op, link, c);
        score += op.attention[c] * leaky_slope(z) * z;
    }
    op.shares[at] = score;
}

/* A thread for each node and head. */
static __global__ void edge_softmax_kernel(Attending op) {
    int64_t node = grid_thread() / op.heads, head = grid_thread() % op.heads;
    if (node >= op.nodes)
        return;
    int64_t first = first_edge(op, node) * op.heads + head,
            end = first_edge(op, node + 1) * op.heads;
    float peak = -INFINITY, total = 0;
    for (int64_t at = first; at < end; at += op.heads)
        peak = fmaxf(peak, op.shares[at]);
    for (int64_t at = first; at < end; at += op.heads)
        total += expf(op.shares[at] - peak);
    for (int64_t at = first; at < end; at += op.heads)
        op.shares[at] = expf(op.shares[at] - peak) / total;
}

/* A thread for each node and channel. */
static __global__ void messages_kernel(Attending op) {
    int64_t node = grid_thread() / op.width;
    if (node >= op.nodes)
        return;
    int c = grid_thread() % op.width;
    float sum = 0;
    for (int64_t edge = first_edge(op, node), end = first_edge(op, node + 1); edge < end; edge++)
        sum += op.shares[edge * op.heads + c % op.heads] *
               sent(op, link_at(op, edge), op.message_weight, c);
    sum += op.bias[c];
    op.y[grid_thread()] = op.relu ? rectify(sum) : sum;
}

DEVICE float gated(const Attending &op, const float *dy, int64_t at) {
    return op.relu && op.y[at] <= 0 ? 0 : dy[at];
}

/* A score's gradient is share * dy . (message - mean message), and that mean is y - bias. */
static __global__ void edge_scores_backward_kernel(Attending op, const float *dy, float *dscores) {
    int64_t at = grid_thread();
    if (at >= op.edge_count * op.heads)
        return;
    Link link = link_at(op, at / op.heads);
    float sum = 0;
    for (int c = at % op.heads; c < op.width; c += op.heads) {
        int64_t own = link.to * op.width + c;
        sum +=
            gated(op, dy, own) * (sent(op, link, op.message_weight, c) - (op.y[own] - op.bias[c]));
    }
    dscores[at] = op.shares[at] * sum;
}

/* A thread takes one channel of every `slices`-th node, and leaves partials for the attention
 * vector, the bias, the edge weights and the message weights, if there are any. */
static __global__ __launch_bounds__(BLOCK) void by_receiver_kernel(Attending op, AttentionGrad grad,
                                                                   const float *dscores, int slices,
                                                                   float *partials) {
    int slice = grid_thread() / op.width, c = grid_thread() % op.width;
    if (slice >= slices)
        return;
    float dattention = 0, dbias = 0, dedge[MAX_SPARSE_FEATURES] = {},
          dmessage[MAX_SPARSE_FEATURES] = {};
    for (int64_t node = slice; node < op.nodes; node += slices) {
        float dy = gated(op, grad.dy, node * op.width + c), dtarget = 0;
        for (int64_t edge = first_edge(op, node), end = first_edge(op, node + 1); edge < end;
             edge++) {
            Link link = link_at(op, edge);
            int64_t at = edge * op.heads + c % op.heads;
            float z = mixed(op, link, c), sloped = dscores[at] * leaky_slope(z);
            float dz = sloped * op.attention[c], dsent = op.shares[at] * dy;
            dattention += sloped * z;
            dtarget += dz;
#pragma unroll
            for (int f = 0; f < MAX_SPARSE_FEATURES; f++)
                if (f < op.features) {
                    dedge[f] += link.features[f] * dz;
                    dmessage[f] += link.features[f] * dsent;
                }
        }
        grad.dtarget[node * op.width + c] += dtarget;
        dbias += dy;
    }
    partials += (int64_t)slice * (2 + (op.message_weight ? 2 : 1) * op.features) * op.width + c;
    partials[0] = dattention;
    partials[op.width] = dbias;
#pragma unroll
    for (int f = 0; f < MAX_SPARSE_FEATURES; f++) {
        if (f < op.features)
            partials[(2 + f) * op.width] = dedge[f];
        if (f < op.features && op.message_weight)
            partials[(2 + op.features + f) * op.width] = dmessage[f];
    }
}

/* A thread for each node and channel. */
static __global__ void by_sender_kernel(Attending op, AttentionGrad grad, const float *dscores) {
    int64_t node = grid_thread() / op.width;
    if (node >= op.nodes)
        return;
    int c = grid_thread() % op.width;
    float sum = 0;
    for_each_leaving(op, node, [&](int64_t edge) {
        Link link = link_at(op, edge);
        int64_t at = edge * op.heads + c % op.heads;
        sum += op.shares[at] * gated(op, grad.dy, link.to * op.width + c) +
               dscores[at] * leaky_slope(mixed(op, link, c)) * op.attention[c];
    });
    grad.dsource[grid_thread()] += sum;
}

static Attending attending(const Attention *op) {
    return {*op, attention_nodes(op), attention_features(op), (int64_t)attention_edges(op),
            (float *)op->saved};
}

size_t cuda_attention_saved_bytes(const Attention *op) {
    return attention_is_papers(op) ? complete_attention_saved_bytes(&op->graphs)
                                   : sizeof(float) * attention_edges(op) * op->heads;
}

void cuda_attention(Queue *queue, const Attention *given) {
    if (attention_is_papers(given))
        return complete_attention(queue, given);
    Attending op = attending(given);
    if (!op.saved)
        op.shares = take<float>(fresh_scratch(queue), op.edge_count * op.heads);
    launch_each(queue, edge_scores_kernel, op.edge_count * op.heads, op);
    launch_each(queue, edge_softmax_kernel, (int64_t)op.nodes * op.heads, op);
    launch_each(queue, messages_kernel, (int64_t)op.nodes * op.width, op);
}

void cuda_attention_backward(Queue *queue, const Attention *given, const AttentionGrad *grad) {
    if (attention_is_papers(given))
        return complete_attention_backward(queue, given, grad);
    Attending op = attending(given);
    int slices = groups_of(4, op.nodes, 1024), edge_weights = op.features * op.width;
    int message_weights = op.message_weight ? edge_weights : 0;
    Arena *scratch = fresh_scratch(queue);
    float *dscores = take<float>(scratch, op.edge_count * op.heads);
    float *partials =
        take<float>(scratch, slices * (2 * op.width + edge_weights + message_weights));
    launch_each(queue, edge_scores_backward_kernel, op.edge_count * op.heads, op, grad->dy,
                dscores);
    launch_each(queue, by_receiver_kernel, slices * op.width, op, *grad, dscores, slices, partials);
    launch_each(queue, by_sender_kernel, (int64_t)op.nodes * op.width, op, *grad, dscores);
    add_partials(queue, partials, slices,
                 {{{grad->dattention, op.width},
                   {grad->dbias, op.width},
                   {grad->dedge_weight, edge_weights},
                   {grad->dmessage_weight, message_weights}}});
}
