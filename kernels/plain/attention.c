/* GATv2 attention, one receiving node at a time. Here i is a node row of the whole batch, and k
 * counts its edges. Arrays for a node's edges are [edges][heads]. */
#include <math.h>

#include "kernels/plain/shared.h"

typedef struct {
    double *dsource, *dtarget, *dedge_weight, *dmessage_weight, *dattention, *dbias;
} AttentionSums;

static double leaky_slope(double x) {
    return x > 0 ? 1 : LEAKY_SLOPE;
}

/* Channel c of source[j] + edge weight, where the weight may be NULL. */
static double sent(const Attention *op, Edge edge, const float *weight, int c) {
    double sum = op->source[(size_t)edge.from * op->width + c];
    for (int f = 0; weight && f < attention_features(op); f++)
        sum += (double)edge.features[f] * weight[f * op->width + c];
    return sum;
}

/* What goes into the leaky ReLU. */
static double mix(const Attention *op, int i, Edge edge, int c) {
    return sent(op, edge, op->edge_weight, c) + op->target[(size_t)i * op->width + c];
}

static void softmax(double *values, int count, int stride) {
    double largest = -INFINITY, total = 0;
    for (int k = 0; k < count; k++)
        largest = fmax(largest, values[k * stride]);
    for (int k = 0; k < count; k++)
        total += values[k * stride] = exp(values[k * stride] - largest);
    for (int k = 0; k < count; k++)
        values[k * stride] /= total;
}

void plain_attention_shares(const Attention *op, int i, double *share) {
    int degree = attention_degree(op, i), heads = op->heads;
    memset(share, 0, (size_t)degree * heads * sizeof *share);
    for (int k = 0; k < degree; k++) {
        Edge edge = attention_edge(op, i, k);
        for (int c = 0; c < op->width; c++) {
            double mixed = mix(op, i, edge, c);
            share[k * heads + c % heads] += op->attention[c] * leaky_slope(mixed) * mixed;
        }
    }
    for (int h = 0; h < heads; h++)
        softmax(share + h, degree, heads);
}

size_t plain_attention_saved_bytes(const Attention *op) {
    return 0;
}

static double *take_per_edge(Arena *scratch, const Attention *op) {
    return TAKE(scratch, double, (size_t)attention_longest(op) * op->heads);
}

void plain_attention(Queue *queue, const Attention *op) {
    Arena *scratch = host_scratch(queue);
    double *share = take_per_edge(scratch, op), *sum = TAKE(scratch, double, op->width);
    for (int i = 0; i < attention_nodes(op); i++) {
        plain_attention_shares(op, i, share);
        for (int c = 0; c < op->width; c++)
            sum[c] = op->bias[c];
        for (int k = 0; k < attention_degree(op, i); k++) {
            Edge edge = attention_edge(op, i, k);
            for (int c = 0; c < op->width; c++)
                sum[c] +=
                    share[k * op->heads + c % op->heads] * sent(op, edge, op->message_weight, c);
        }
        for (int c = 0; c < op->width; c++)
            op->y[(size_t)i * op->width + c] = (float)(op->relu ? rectify(sum[c]) : sum[c]);
    }
}

static void weighted_sum_backward(const Attention *op, int i, const float *dy, const double *share,
                                  double *dshare, const AttentionSums *sums) {
    int degree = attention_degree(op, i), heads = op->heads;
    size_t width = (size_t)op->width;
    memset(dshare, 0, (size_t)degree * heads * sizeof *dshare);
    for (int c = 0; c < op->width; c++) {
        if (op->relu && op->y[i * width + c] <= 0)
            continue;
        double dsum = dy[i * width + c];
        sums->dbias[c] += dsum;
        for (int k = 0; k < degree; k++) {
            Edge edge = attention_edge(op, i, k);
            double dmessage = dsum * share[k * heads + c % heads];
            dshare[k * heads + c % heads] += dsum * sent(op, edge, op->message_weight, c);
            sums->dsource[edge.from * width + c] += dmessage;
            for (int f = 0; op->message_weight && f < attention_features(op); f++)
                sums->dmessage_weight[f * width + c] += dmessage * edge.features[f];
        }
    }
}

/* Turns the gradient of the shares into that of the scores. */
static void softmax_backward(const double *share, double *gradient, int count, int stride) {
    double mean = 0;
    for (int k = 0; k < count; k++)
        mean += share[k * stride] * gradient[k * stride];
    for (int k = 0; k < count; k++)
        gradient[k * stride] = share[k * stride] * (gradient[k * stride] - mean);
}

static void score_backward(const Attention *op, int i, Edge edge, const double *dscore,
                           const AttentionSums *sums) {
    size_t width = (size_t)op->width;
    for (int c = 0; c < op->width; c++) {
        double mixed = mix(op, i, edge, c), slope = leaky_slope(mixed);
        double dmixed = dscore[c % op->heads] * op->attention[c] * slope;
        sums->dattention[c] += dscore[c % op->heads] * slope * mixed;
        sums->dsource[edge.from * width + c] += dmixed;
        sums->dtarget[i * width + c] += dmixed;
        for (int f = 0; f < attention_features(op); f++)
            sums->dedge_weight[f * width + c] += dmixed * edge.features[f];
    }
}

void plain_attention_backward(Queue *queue, const Attention *op, const AttentionGrad *grad) {
    size_t node_values = (size_t)attention_nodes(op) * op->width;
    size_t edge_values = (size_t)attention_features(op) * op->width;
    Arena *scratch = host_scratch(queue);
    double *share = take_per_edge(scratch, op), *gradient = take_per_edge(scratch, op);
    AttentionSums sums = {
        .dsource = take_sums(scratch, node_values),
        .dtarget = take_sums(scratch, node_values),
        .dedge_weight = take_sums(scratch, edge_values),
        .dmessage_weight = take_sums(scratch, edge_values),
        .dattention = take_sums(scratch, op->width),
        .dbias = take_sums(scratch, op->width),
    };
    for (int i = 0; i < attention_nodes(op); i++) {
        int degree = attention_degree(op, i);
        plain_attention_shares(op, i, share);
        weighted_sum_backward(op, i, grad->dy, share, gradient, &sums);
        for (int h = 0; h < op->heads; h++)
            softmax_backward(share + h, gradient + h, degree, op->heads);
        for (int k = 0; k < degree; k++)
            score_backward(op, i, attention_edge(op, i, k), gradient + k * op->heads, &sums);
    }
    add_sums(grad->dsource, sums.dsource, node_values);
    add_sums(grad->dtarget, sums.dtarget, node_values);
    add_sums(grad->dedge_weight, sums.dedge_weight, edge_values);
    if (op->message_weight)
        add_sums(grad->dmessage_weight, sums.dmessage_weight, edge_values);
    add_sums(grad->dattention, sums.dattention, op->width);
    add_sums(grad->dbias, sums.dbias, op->width);
}
