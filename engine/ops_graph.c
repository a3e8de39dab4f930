#include "engine/ops.h"

static bool graphs_fit(Tape *tape, const char *op, Graphs graphs) {
    return (graphs.features >= 1 && graphs.features <= MAX_EDGE_FEATURES) ||
           shape_fail(tape, op, "edges have %d features, but must have from 1 to %d",
                      graphs.features, MAX_EDGE_FEATURES);
}

typedef struct {
    Attention op;
    Tensor *source, *target;
    AttentionWeights weights;
} AttentionRecord;

static void attention_backward(Tape *tape, const void *record, float *dy) {
    const AttentionRecord *r = record;
    AttentionGrad grad = {.dy = dy};
    grad.dsource = gradient_of(tape, r->source);
    grad.dtarget = gradient_of(tape, r->target);
    grad.dedge_weight = gradient_of(tape, r->weights.edge_weight);
    grad.dattention = gradient_of(tape, r->weights.attention);
    grad.dbias = gradient_of(tape, r->weights.bias);
    CALL(tape->worker, tensor.attention_backward, &r->op, &grad);
}

Tensor *op_attention(Tape *tape, Graphs graphs, Tensor *source, Tensor *target,
                     AttentionWeights weights, bool relu) {
    Worker *worker = tape->worker;
    const char *name = "attention";
    int rows = graphs.count * graphs.nodes;
    if (!(graphs_fit(tape, name, graphs) && shape_is(tape, name, "source", source, rows, WIDTH) &&
          shape_is(tape, name, "target", target, rows, WIDTH) &&
          shape_is(tape, name, "edge_weight", weights.edge_weight, graphs.features, WIDTH) &&
          shape_is(tape, name, "attention", weights.attention, 1, WIDTH) &&
          shape_is(tape, name, "bias", weights.bias, 1, WIDTH)))
        return tensor_zeros(tape, rows, WIDTH);
    Tensor *y = tensor_new(tape, rows, WIDTH);
    Attention op = {.graphs = graphs,
                    .relu = relu,
                    .source = source->data,
                    .target = target->data,
                    .edge_weight = weights.edge_weight->data,
                    .attention = weights.attention->data,
                    .bias = weights.bias->data,
                    .y = y->data};
    Tensor *inputs[] = {source, target, weights.edge_weight, weights.attention, weights.bias};
    if (tape_wants(tape, 5, inputs)) {
        op.saved =
            arena_take(&worker->device, worker->backend->tensor.attention_saved_bytes(&graphs));
        AttentionRecord r = {op, source, target, weights};
        tape_record(tape, y, attention_backward, &r, sizeof r);
    }
    CALL(worker, tensor.attention, &op);
    return y;
}

bool scorer_wanted(const Tape *tape, ScorerWeights w) {
    return tape_wants(tape, 5, (Tensor *[]){w.first, w.hidden, w.hidden_bias, w.out, w.out_bias});
}

bool scorer_fits(Tape *tape, const char *op, ScorerWeights w, int inputs, int width) {
    return shape_is(tape, op, "first", w.first, inputs, width) &&
           shape_is(tape, op, "hidden", w.hidden, width, width) &&
           shape_is(tape, op, "hidden_bias", w.hidden_bias, 1, width) &&
           shape_is(tape, op, "out", w.out, width, 1) &&
           shape_is(tape, op, "out_bias", w.out_bias, 1, 1);
}

static bool list_fits(Tape *tape, const char *op, PairList list, Graphs graphs) {
    return !list.pairs || (list.replaced_feature >= 0 && list.replaced_feature < graphs.features) ||
           shape_fail(tape, op, "feature %d is to be replaced, but edges have %d",
                      list.replaced_feature, graphs.features);
}

typedef struct {
    PairScorer op;
    Tensor *nodes;
    ScorerWeights weights;
} PairRecord;

static void pair_scores_backward(Tape *tape, const void *record, float *dy) {
    const PairRecord *r = record;
    PairScorerGrad grad = {.dy = dy};
    grad.dnodes = gradient_of(tape, r->nodes);
    grad.dedge_weight = gradient_of(tape, r->weights.first);
    grad.dhidden_weight = gradient_of(tape, r->weights.hidden);
    grad.dhidden_bias = gradient_of(tape, r->weights.hidden_bias);
    grad.dout_weight = gradient_of(tape, r->weights.out);
    grad.dout_bias = gradient_of(tape, r->weights.out_bias);
    CALL(tape->worker, tensor.pair_scorer_backward, &r->op, &grad);
}

Tensor *op_pair_scores(Tape *tape, Graphs graphs, PairList list, Tensor *nodes,
                       ScorerWeights weights) {
    Worker *worker = tape->worker;
    const char *name = "pair_scores";
    int rows = list.pairs ? list.count : graphs.count * pair_count(graphs.nodes);
    if (!(graphs_fit(tape, name, graphs) && list_fits(tape, name, list, graphs) &&
          shape_is(tape, name, "nodes", nodes, graphs.count * graphs.nodes, WIDTH) &&
          scorer_fits(tape, name, weights, graphs.features, WIDTH)))
        return tensor_zeros(tape, rows, 1);
    Tensor *y = tensor_new(tape, rows, 1);
    PairScorer op = {.graphs = graphs,
                     .rows = y->rows,
                     .list = list.pairs,
                     .replaced_feature = list.replaced_feature,
                     .nodes = nodes->data,
                     .edge_weight = weights.first->data,
                     .hidden_weight = weights.hidden->data,
                     .hidden_bias = weights.hidden_bias->data,
                     .out_weight = weights.out->data,
                     .out_bias = weights.out_bias->data,
                     .y = y->data};
    if (tape_wants(tape, 1, &nodes) || scorer_wanted(tape, weights)) {
        op.saved = arena_take(&worker->device, worker->backend->tensor.pair_saved_bytes(op.rows));
        PairRecord r = {op, nodes, weights};
        tape_record(tape, y, pair_scores_backward, &r, sizeof r);
    }
    CALL(worker, tensor.pair_scorer, &op);
    return y;
}
