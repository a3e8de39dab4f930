#include "engine/ops.h"

#include <string.h>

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
    Tensor *y = tensor_new(tape, source->rows, WIDTH);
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

static bool scorer_wanted(const Tape *tape, ScorerWeights w) {
    return tape_wants(tape, 5, (Tensor *[]){w.first, w.hidden, w.hidden_bias, w.out, w.out_bias});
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
    Tensor *y =
        tensor_new(tape, list.pairs ? list.count : graphs.count * pair_count(graphs.nodes), 1);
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

typedef struct {
    PathSums op;
    Tensor *x;
} SumsRecord;

static void path_sums_backward(Tape *tape, const void *record, float *dy) {
    const SumsRecord *r = record;
    CALL(tape->worker, transit.path_sums_backward, &r->op, dy, gradient_of(tape, r->x));
}

Tensor *op_path_sums(Tape *tape, Tensor *pair_scores, PathTable paths, const int32_t *layout,
                     bool with_nodes) {
    Tensor *y = tensor_new(tape, pair_scores->rows, 1);
    int count = y->rows / pair_count(paths.nodes);
    SumsRecord r = {{count, paths, layout, pair_scores->data, y->data, with_nodes}, pair_scores};
    CALL(tape->worker, transit.path_sums, &r.op);
    if (tape_wants(tape, 1, &pair_scores))
        tape_record(tape, y, path_sums_backward, &r, sizeof r);
    return y;
}

typedef struct {
    PathScorer op;
    Tensor *score, *segment_bias;
    ScorerWeights weights;
} PathRecord;

static void path_scores_backward(Tape *tape, const void *record, float *dy) {
    const PathRecord *r = record;
    PathScorerGrad grad = {.dy = dy};
    grad.dscore = gradient_of(tape, r->score);
    grad.dfirst_weight = gradient_of(tape, r->weights.first);
    grad.dfirst_bias = gradient_of(tape, r->segment_bias);
    grad.dhidden_weight = gradient_of(tape, r->weights.hidden);
    grad.dhidden_bias = gradient_of(tape, r->weights.hidden_bias);
    grad.dout_weight = gradient_of(tape, r->weights.out);
    grad.dout_bias = gradient_of(tape, r->weights.out_bias);
    CALL(tape->worker, transit.path_scorer_backward, &r->op, &grad);
}

Tensor *op_path_scores(Tape *tape, Tensor *score, PathFacts facts, Tensor *segment_bias,
                       ScorerWeights weights) {
    Tensor *y = tensor_new(tape, score->rows, 1);
    PathScorer op = {.rows = y->rows,
                     .segments = facts.segments,
                     .score = score->data,
                     .minutes = facts.minutes->data,
                     .stops = facts.stops->data,
                     .first_weight = weights.first->data,
                     .first_bias = segment_bias->data,
                     .hidden_weight = weights.hidden->data,
                     .hidden_bias = weights.hidden_bias->data,
                     .out_weight = weights.out->data,
                     .out_bias = weights.out_bias->data,
                     .y = y->data};
    memcpy(op.mean, facts.mean, sizeof op.mean);
    memcpy(op.scale, facts.scale, sizeof op.scale);
    CALL(tape->worker, transit.path_scorer, &op);
    if (tape_wants(tape, 2, (Tensor *[]){score, segment_bias}) || scorer_wanted(tape, weights)) {
        PathRecord r = {op, score, segment_bias, weights};
        tape_record(tape, y, path_scores_backward, &r, sizeof r);
    }
    return y;
}
