#include "kernels/plain/head.h"

typedef struct {
    int first, second; /* node rows */
    double edge[MAX_EDGE_FEATURES];
} Pair;

static Pair pair_at(const PairScorer *op, int row) {
    Pair pair;
    if (op->list) {
        pair.first = op->list[row].first;
        pair.second = op->list[row].second;
    } else {
        int nodes = op->graphs.nodes, graph = row / pair_count(nodes);
        int index = row % pair_count(nodes), i = pair_larger(index);
        pair.first = graph * nodes + i;
        pair.second = graph * nodes + index - pair_count(i);
    }
    const float *edge = edge_between(&op->graphs, pair.first, pair.second);
    for (int f = 0; f < op->graphs.features; f++)
        pair.edge[f] = op->list && f == op->replaced_feature ? op->list[row].value : edge[f];
    return pair;
}

void plain_pair_rows(Queue *queue, const PairRows *op) {
    PairScorer scorer = {op->graphs, .list = op->list, .replaced_feature = op->replaced_feature};
    for (int row = 0; row < op->rows; row++) {
        Pair pair = pair_at(&scorer, op->first_row + row);
        op->firsts[row] = pair.first;
        op->seconds[row] = pair.second;
        for (int f = 0; f < op->graphs.features; f++)
            op->features[(size_t)row * op->graphs.features + f] = (float)pair.edge[f];
    }
}

static void first_layer(const PairScorer *op, const Pair *pair, double first[WIDTH]) {
    for (int c = 0; c < WIDTH; c++) {
        first[c] = (double)op->nodes[pair->first * WIDTH + c] + op->nodes[pair->second * WIDTH + c];
        for (int f = 0; f < op->graphs.features; f++)
            first[c] += pair->edge[f] * op->edge_weight[f * WIDTH + c];
    }
}

static PlainHead head_of(const PairScorer *op) {
    return (PlainHead){WIDTH, op->hidden_weight, op->hidden_bias, op->out_weight, op->out_bias};
}

size_t plain_pair_saved_bytes(int rows) {
    return 0;
}

void plain_pair_scorer(Queue *queue, const PairScorer *op) {
    PlainHead head = head_of(op);
    for (int row = 0; row < op->rows; row++) {
        Pair pair = pair_at(op, row);
        double first[WIDTH];
        first_layer(op, &pair, first);
        op->y[row] = (float)plain_head(&head, first);
    }
}

void plain_pair_scorer_backward(Queue *queue, const PairScorer *op, const PairScorerGrad *grad) {
    size_t node_values = (size_t)op->graphs.count * op->graphs.nodes * WIDTH;
    double *dnodes = take_sums(host_scratch(queue), node_values);
    double dedge_weight[MAX_EDGE_FEATURES * WIDTH] = {0};
    PlainHead head = head_of(op);
    PlainHeadSums sums = {0};
    for (int row = 0; row < op->rows; row++) {
        Pair pair = pair_at(op, row);
        double first[WIDTH], dfirst[WIDTH];
        first_layer(op, &pair, first);
        plain_head_backward(&head, first, grad->dy[row], dfirst, &sums);
        for (int c = 0; c < WIDTH; c++) {
            dnodes[pair.first * WIDTH + c] += dfirst[c];
            dnodes[pair.second * WIDTH + c] += dfirst[c];
            for (int f = 0; f < op->graphs.features; f++)
                dedge_weight[f * WIDTH + c] += dfirst[c] * pair.edge[f];
        }
    }
    add_sums(grad->dnodes, dnodes, node_values);
    add_sums(grad->dedge_weight, dedge_weight, op->graphs.features * WIDTH);
    add_sums(grad->dhidden_weight, sums.dhidden_weight, WIDTH * WIDTH);
    add_sums(grad->dhidden_bias, sums.dhidden_bias, WIDTH);
    add_sums(grad->dout_weight, sums.dout_weight, WIDTH);
    add_sums(grad->dout_bias, &sums.dout_bias, 1);
}
