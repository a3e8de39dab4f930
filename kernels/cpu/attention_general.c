/* GATv2 attention of any shape, dense or sparse, one receiving node at a time. It saves nothing:
 * the backward pass computes each node's weights again. */
#include "kernels/cpu/attention.h"
#include "kernels/edges.h"

typedef struct {
    float *mixed;  /* [edges][width]: what goes into the leaky ReLU */
    float *shares; /* [edges][heads] */
    float *dshares;
} Node;

static Node node_scratch(Queue *queue, const Attention *op) {
    Arena *scratch = host_scratch(queue);
    size_t edges = (size_t)attention_longest(op);
    Node node;
    node.mixed = TAKE(scratch, float, edges * op->width);
    node.shares = TAKE(scratch, float, edges * op->heads);
    node.dshares = TAKE(scratch, float, edges * op->heads);
    return node;
}

/* to = source[j] + edge weight, where the weight may be NULL. */
INLINE void send(const Attention *op, Edge edge, const float *weight, float *to) {
    int width = op->width, features = weight ? attention_features(op) : 0;
    const float *source = op->source + (size_t)edge.from * width;
    for (int c = 0; c < width; c += LANES) {
        Vec sum = load_some(source + c, width - c, 0);
        for (int f = 0; f < features; f++)
            sum += edge.features[f] * load_some(weight + f * width + c, width - c, 0);
        store_some(to + c, width - c, sum);
    }
}

/* dweight += transpose(edge) dsent */
INLINE void send_backward(const Attention *op, Edge edge, const float *dsent, float *dsource,
                          float *dweight) {
    int width = op->width;
    add_scaled(width, 1, dsent, dsource + (size_t)edge.from * width);
    for (int f = 0; dweight && f < attention_features(op); f++)
        add_scaled(width, edge.features[f], dsent, dweight + f * width);
}

INLINE void sum_by_head(const Attention *op, const float *channels, float *sums) {
    for (int h = 0; h < op->heads; h++) {
        float sum = 0;
        for (int c = h; c < op->width; c += op->heads)
            sum += channels[c];
        sums[h] = sum;
    }
}

INLINE void repeat_by_head(const Attention *op, const float *values, float *channels) {
    for (int h = 0; h < op->heads; h++)
        for (int c = h; c < op->width; c += op->heads)
            channels[c] = values[h];
}

static void softmax(float *scores, int degree, int heads) {
    for (int h = 0; h < heads; h++) {
        float top = -INFINITY;
        for (int k = 0; k < degree; k++)
            top = scores[k * heads + h] > top ? scores[k * heads + h] : top;
        for (int k = 0; k < degree; k++)
            scores[k * heads + h] -= top;
    }
    for (int at = 0, count = degree * heads; at < count; at += LANES)
        store_some(scores + at, count - at, exponential(load_some(scores + at, count - at, 0)));
    for (int h = 0; h < heads; h++) {
        float total = 0;
        for (int k = 0; k < degree; k++)
            total += scores[k * heads + h];
        for (int k = 0; k < degree; k++)
            scores[k * heads + h] /= total;
    }
}

static void attend(const Attention *op, int i, Node node) {
    int width = op->width, degree = attention_degree(op, i);
    const float *target = op->target + (size_t)i * width;
    for (int k = 0; k < degree; k++) {
        float *mixed = node.mixed + (size_t)k * width, terms[MAX_WIDTH];
        send(op, attention_edge(op, i, k), op->edge_weight, mixed);
        for (int c = 0; c < width; c += LANES) {
            int left = width - c;
            Vec z = load_some(mixed + c, left, 0) + load_some(target + c, left, 0);
            store_some(mixed + c, left, z);
            store(terms + c, load_some(op->attention + c, left, 0) * larger(z * LEAKY_SLOPE, z));
        }
        sum_by_head(op, terms, node.shares + k * op->heads);
    }
    softmax(node.shares, degree, op->heads);
}

static void forward(Queue *queue, const Attention *op) {
    Node node = node_scratch(queue, op);
    int width = op->width;
    for (int i = 0; i < attention_nodes(op); i++) {
        float *y = op->y + (size_t)i * width, message[MAX_WIDTH], share[MAX_WIDTH] = {0};
        attend(op, i, node);
        memcpy(y, op->bias, width * sizeof *y);
        for (int k = 0; k < attention_degree(op, i); k++) {
            send(op, attention_edge(op, i, k), op->message_weight, message);
            repeat_by_head(op, node.shares + k * op->heads, share);
            PATH(multiply)(queue, width, share, message, true, y);
        }
        if (op->relu)
            PATH(relu)(queue, width, y, y);
    }
}

/* Leaves the gradient of the scores in `dshares`. */
static void messages_backward(Queue *queue, const Attention *op, const AttentionGrad *grad, int i,
                              Node node) {
    int width = op->width, heads = op->heads, degree = attention_degree(op, i);
    const float *dy = grad->dy + (size_t)i * width;
    float channels[MAX_WIDTH];
    for (int k = 0; k < degree; k++) {
        Edge edge = attention_edge(op, i, k);
        send(op, edge, op->message_weight, channels);
        PATH(multiply)(queue, width, dy, channels, false, channels);
        sum_by_head(op, channels, node.dshares + k * heads);
        repeat_by_head(op, node.shares + k * heads, channels);
        PATH(multiply)(queue, width, dy, channels, false, channels);
        send_backward(op, edge, channels, grad->dsource,
                      op->message_weight ? grad->dmessage_weight : NULL);
    }
    for (int h = 0; h < heads; h++) {
        float mean = 0;
        for (int at = h; at < degree * heads; at += heads)
            mean += node.shares[at] * node.dshares[at];
        for (int at = h; at < degree * heads; at += heads)
            node.dshares[at] = node.shares[at] * (node.dshares[at] - mean);
    }
}

static void scores_backward(const Attention *op, const AttentionGrad *grad, int i, Node node) {
    int width = op->width;
    float channels[MAX_WIDTH] = {0};
    for (int k = 0; k < attention_degree(op, i); k++) {
        repeat_by_head(op, node.dshares + k * op->heads, channels);
        for (int c = 0; c < width; c += LANES) {
            int left = width - c;
            Vec z = load_some(node.mixed + (size_t)k * width + c, left, 0), d = load(channels + c);
            d = if_greater(z, splat(0), d, d * LEAKY_SLOPE);
            store_some(grad->dattention + c, left,
                       load_some(grad->dattention + c, left, 0) + d * z);
            store(channels + c, d * load_some(op->attention + c, left, 0));
        }
        add_scaled(width, 1, channels, grad->dtarget + (size_t)i * width);
        send_backward(op, attention_edge(op, i, k), channels, grad->dsource, grad->dedge_weight);
    }
}

static void backward(Queue *queue, const Attention *op, const AttentionGrad *grad) {
    Node node = node_scratch(queue, op);
    for (int i = 0; i < attention_nodes(op); i++) {
        attend(op, i, node);
        messages_backward(queue, op, grad, i, node);
        scores_backward(op, grad, i, node);
    }
}

static size_t saved_bytes(const Attention *op) {
    return 0;
}

const AttentionForm PATH(general_attention) = {NULL, saved_bytes, forward, backward};
