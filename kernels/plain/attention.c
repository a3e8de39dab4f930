/* GATv2 attention, one target node at a time. Here i and j are node rows of the whole batch. */
#include <math.h>

#include "kernels/plain/shared.h"

typedef double PerHead[HEADS];

typedef struct {
    double *dsource, *dtarget, *dedge_weight, *dattention, *dbias;
} AttentionSums;

static double leaky_slope(double x) {
    return x > 0 ? 1 : LEAKY_SLOPE;
}

static int first_of_graph(const Attention *op, int i) {
    return i - i % op->graphs.nodes;
}

/* What goes into the leaky ReLU. */
static void mix(const Attention *op, int i, int j, double mixed[WIDTH]) {
    const float *edge = edge_between(&op->graphs, i, j);
    for (int c = 0; c < WIDTH; c++) {
        double sum = (double)op->source[j * WIDTH + c] + op->target[i * WIDTH + c];
        for (int f = 0; f < op->graphs.features; f++)
            sum += (double)edge[f] * op->edge_weight[f * WIDTH + c];
        mixed[c] = sum;
    }
}

static void softmax(PerHead *values, int nodes, int head) {
    double largest = -INFINITY, total = 0;
    for (int k = 0; k < nodes; k++)
        largest = fmax(largest, values[k][head]);
    for (int k = 0; k < nodes; k++)
        total += values[k][head] = exp(values[k][head] - largest);
    for (int k = 0; k < nodes; k++)
        values[k][head] /= total;
}

/* share[k][h] is how much of node i's head h comes from the k-th node of its graph. */
static void attend(const Attention *op, int i, PerHead *share) {
    int nodes = op->graphs.nodes, first = first_of_graph(op, i);
    memset(share, 0, nodes * sizeof *share);
    for (int k = 0; k < nodes; k++) {
        double mixed[WIDTH];
        mix(op, i, first + k, mixed);
        for (int c = 0; c < WIDTH; c++)
            share[k][c % HEADS] += op->attention[c] * leaky_slope(mixed[c]) * mixed[c];
    }
    for (int h = 0; h < HEADS; h++)
        softmax(share, nodes, h);
}

size_t plain_attention_saved_bytes(const Graphs *graphs) {
    return 0;
}

void plain_attention(Queue *queue, const Attention *op) {
    int nodes = op->graphs.nodes;
    PerHead *share = TAKE(host_scratch(queue), PerHead, nodes);
    for (int i = 0; i < op->graphs.count * nodes; i++) {
        int first = first_of_graph(op, i);
        attend(op, i, share);
        for (int c = 0; c < WIDTH; c++) {
            double sum = op->bias[c];
            for (int k = 0; k < nodes; k++)
                sum += share[k][c % HEADS] * op->source[(first + k) * WIDTH + c];
            op->y[i * WIDTH + c] = (float)(op->relu ? rectify(sum) : sum);
        }
    }
}

static void weighted_sum_backward(const Attention *op, int i, const float *dy, PerHead *share,
                                  PerHead *dshare, const AttentionSums *sums) {
    int nodes = op->graphs.nodes, first = first_of_graph(op, i);
    memset(dshare, 0, nodes * sizeof *dshare);
    for (int c = 0; c < WIDTH; c++) {
        if (op->relu && op->y[i * WIDTH + c] <= 0)
            continue;
        double dsum = dy[i * WIDTH + c];
        sums->dbias[c] += dsum;
        for (int k = 0; k < nodes; k++) {
            sums->dsource[(first + k) * WIDTH + c] += dsum * share[k][c % HEADS];
            dshare[k][c % HEADS] += dsum * op->source[(first + k) * WIDTH + c];
        }
    }
}

/* Turns the gradient of the shares into that of the scores. */
static void softmax_backward(PerHead *share, PerHead *gradient, int nodes, int head) {
    double mean = 0;
    for (int k = 0; k < nodes; k++)
        mean += share[k][head] * gradient[k][head];
    for (int k = 0; k < nodes; k++)
        gradient[k][head] = share[k][head] * (gradient[k][head] - mean);
}

static void score_backward(const Attention *op, int i, int j, const PerHead dscore,
                           const AttentionSums *sums) {
    const float *edge = edge_between(&op->graphs, i, j);
    double mixed[WIDTH];
    mix(op, i, j, mixed);
    for (int c = 0; c < WIDTH; c++) {
        double slope = leaky_slope(mixed[c]);
        double dmixed = dscore[c % HEADS] * op->attention[c] * slope;
        sums->dattention[c] += dscore[c % HEADS] * slope * mixed[c];
        sums->dsource[j * WIDTH + c] += dmixed;
        sums->dtarget[i * WIDTH + c] += dmixed;
        for (int f = 0; f < op->graphs.features; f++)
            sums->dedge_weight[f * WIDTH + c] += dmixed * edge[f];
    }
}

void plain_attention_backward(Queue *queue, const Attention *op, const AttentionGrad *grad) {
    int nodes = op->graphs.nodes, rows = op->graphs.count * nodes;
    Arena *scratch = host_scratch(queue);
    PerHead *share = TAKE(scratch, PerHead, nodes), *gradient = TAKE(scratch, PerHead, nodes);
    AttentionSums sums = {
        .dsource = take_sums(scratch, rows * WIDTH),
        .dtarget = take_sums(scratch, rows * WIDTH),
        .dedge_weight = take_sums(scratch, op->graphs.features * WIDTH),
        .dattention = take_sums(scratch, WIDTH),
        .dbias = take_sums(scratch, WIDTH),
    };
    for (int i = 0; i < rows; i++) {
        attend(op, i, share);
        weighted_sum_backward(op, i, grad->dy, share, gradient, &sums);
        for (int h = 0; h < HEADS; h++)
            softmax_backward(share, gradient, nodes, h);
        for (int k = 0; k < nodes; k++)
            score_backward(op, i, first_of_graph(op, i) + k, gradient[k], &sums);
    }
    add_sums(grad->dsource, sums.dsource, rows * WIDTH);
    add_sums(grad->dtarget, sums.dtarget, rows * WIDTH);
    add_sums(grad->dedge_weight, sums.dedge_weight, op->graphs.features * WIDTH);
    add_sums(grad->dattention, sums.dattention, WIDTH);
    add_sums(grad->dbias, sums.dbias, WIDTH);
}
