#include "engine/ops.h"

#include "base/memory.h"

static bool features_fit(Tape *tape, const char *op, int features, int most) {
    return (features >= 1 && features <= most) ||
           shape_fail(tape, op, "edges have %d features, but must have from 1 to %d", features,
                      most);
}

static bool graphs_fit(Tape *tape, const char *op, Graphs graphs) {
    return features_fit(tape, op, graphs.features, MAX_EDGE_FEATURES);
}

typedef struct {
    Attention op;
    AttentionInput input;
} AttentionRecord;

static void attention_backward(Tape *tape, const void *record, float *dy) {
    const AttentionRecord *r = record;
    AttentionGrad grad = {.dy = dy};
    grad.dsource = gradient_of(tape, r->input.source);
    grad.dtarget = gradient_of(tape, r->input.target);
    grad.dedge_weight = gradient_of(tape, r->input.edge_weight);
    grad.dattention = gradient_of(tape, r->input.attention);
    grad.dbias = gradient_of(tape, r->input.bias);
    if (r->input.message_weight)
        grad.dmessage_weight = gradient_of(tape, r->input.message_weight);
    CALL(tape->worker, tensor.attention_backward, &r->op, &grad);
}

Attention attention_arguments(AttentionInput input) {
    return (Attention){.width = input.source->cols,
                       .heads = input.heads,
                       .relu = input.relu,
                       .source = input.source->data,
                       .target = input.target->data,
                       .edge_weight = input.edge_weight->data,
                       .message_weight = input.message_weight ? input.message_weight->data : NULL,
                       .attention = input.attention->data,
                       .bias = input.bias->data};
}

static bool attention_fits(Tape *tape, const char *name, const Attention *op, AttentionInput in) {
    int rows = attention_nodes(op), features = attention_features(op), width = op->width;
    int most = op->sparse.nodes ? MAX_SPARSE_FEATURES : MAX_EDGE_FEATURES;
    if (in.heads < 1 || in.heads > MAX_HEADS || width % in.heads)
        return shape_fail(tape, name, "source is %d wide, which %d heads cannot share", width,
                          in.heads);
    if (op->sparse.nodes && op->sparse.longest < 1)
        return shape_fail(tape, name, "the graph did not come from worker_sparse_graph");
    return features_fit(tape, name, features, most) &&
           width_fits(tape, name, "source", in.source) &&
           shape_is(tape, name, "source", in.source, rows, width) &&
           shape_is(tape, name, "target", in.target, rows, width) &&
           shape_is(tape, name, "edge_weight", in.edge_weight, features, width) &&
           (!in.message_weight ||
            shape_is(tape, name, "message_weight", in.message_weight, features, width)) &&
           shape_is(tape, name, "attention", in.attention, 1, width) &&
           shape_is(tape, name, "bias", in.bias, 1, width);
}

static Tensor *attend(Tape *tape, const char *name, Attention op, AttentionInput in) {
    Worker *worker = tape->worker;
    if (!attention_fits(tape, name, &op, in))
        return tensor_zeros(tape, attention_nodes(&op), op.width);
    Tensor *y = tensor_new(tape, attention_nodes(&op), op.width);
    op.y = y->data;
    Tensor *inputs[] = {in.source,         in.target,    in.edge_weight,
                        in.message_weight, in.attention, in.bias};
    if (tape_wants(tape, 6, inputs)) {
        op.saved = arena_take(&worker->device, worker->backend->tensor.attention_saved_bytes(&op));
        AttentionRecord r = {op, in};
        tape_record(tape, y, attention_backward, &r, sizeof r);
    }
    CALL(worker, tensor.attention, &op);
    return y;
}

Tensor *op_attention(Tape *tape, Graphs graphs, AttentionInput input) {
    Attention op = attention_arguments(input);
    op.graphs = graphs;
    return attend(tape, "attention", op, input);
}

Tensor *op_sparse_attention(Tape *tape, SparseGraph graph, AttentionInput input) {
    Attention op = attention_arguments(input);
    op.sparse = graph;
    return attend(tape, "sparse_attention", op, input);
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

static Tensor *score_by_layers(Tape *tape, PairRows op, Tensor *nodes, ScorerWeights weights) {
    Tensor *features = tensor_new(tape, op.rows, op.graphs.features);
    op.features = features->data;
    op.firsts = TAKE(&tape->worker->device, int32_t, op.rows);
    op.seconds = TAKE(&tape->worker->device, int32_t, op.rows);
    CALL(tape->worker, tensor.pair_rows, &op);
    Tensor *ends = op_add(tape, op_gather(tape, nodes, op.rows, op.firsts),
                          op_gather(tape, nodes, op.rows, op.seconds), NULL);
    Tensor *x = op_add(tape, ends, op_linear(tape, features, weights.first, NULL, false), NULL);
    x = op_linear(tape, op_relu(tape, x), weights.hidden, weights.hidden_bias, true);
    return op_linear(tape, x, weights.out, weights.out_bias, false);
}

/* With no gradient to follow, the layers' outputs need last only for a part of the rows. */
static Tensor *score_in_parts(Tape *tape, PairRows all, Tensor *nodes, ScorerWeights weights) {
    Worker *worker = tape->worker;
    int most = worker->backend->wide ? 1 << 17 : 512;
    Tensor *y = tensor_new(tape, all.rows, 1);
    for (PairRows part = all; part.first_row < all.rows; part.first_row += part.rows) {
        WorkerMark mark = worker_mark(worker);
        part.rows = min_int(most, all.rows - part.first_row);
        MoveRows copy = {
            .rows = part.rows, .width = 1, .scale = 1, .from_stride = 1, .to_stride = 1};
        copy.from = score_by_layers(tape, part, nodes, weights)->data;
        copy.to = y->data + part.first_row;
        CALL(worker, tensor.move_rows, &copy);
        worker_rewind(worker, mark);
    }
    return y;
}

Tensor *op_pair_scores(Tape *tape, Graphs graphs, PairList list, Tensor *nodes,
                       ScorerWeights weights) {
    Worker *worker = tape->worker;
    const char *name = "pair_scores";
    int rows = list.pairs ? list.count : graphs.count * pair_count(graphs.nodes);
    int width = nodes->cols;
    if (!(graphs_fit(tape, name, graphs) && list_fits(tape, name, list, graphs) &&
          shape_is(tape, name, "nodes", nodes, graphs.count * graphs.nodes, width) &&
          scorer_fits(tape, name, weights, graphs.features, width)))
        return tensor_zeros(tape, rows, 1);
    bool recorded = tape_wants(tape, 1, &nodes) || scorer_wanted(tape, weights);
    if (width != WIDTH) {
        PairRows all = {graphs, list.pairs, list.replaced_feature, .rows = rows};
        return (recorded ? score_by_layers : score_in_parts)(tape, all, nodes, weights);
    }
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
    if (recorded) {
        op.saved = arena_take(&worker->device, worker->backend->tensor.pair_saved_bytes(op.rows));
        PairRecord r = {op, nodes, weights};
        tape_record(tape, y, pair_scores_backward, &r, sizeof r);
    }
    CALL(worker, tensor.pair_scorer, &op);
    return y;
}
