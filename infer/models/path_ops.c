#include "infer/models/path_ops.h"

#include <string.h>

#include "base/memory.h"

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
    int pairs = pair_count(paths.nodes), count = max_int(pair_scores->rows / pairs, 1);
    if (!shape_is(tape, "path_sums", "pair_scores", pair_scores, count * pairs, 1))
        return tensor_zeros(tape, count * pairs, 1);
    Tensor *y = tensor_new(tape, pair_scores->rows, 1);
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
    const char *name = "path_scores";
    if (!(shape_is_column(tape, name, "score", score) &&
          shape_is(tape, name, "minutes", facts.minutes, score->rows, 1) &&
          shape_is(tape, name, "stops", facts.stops, score->rows, 1) &&
          segments_cover(tape, name, facts.segments, score->rows) &&
          shape_is(tape, name, "segment_bias", segment_bias, facts.segments.count, PATH_WIDTH) &&
          scorer_fits(tape, name, weights, PATH_INPUTS, PATH_WIDTH)))
        return tensor_zeros(tape, score->rows, 1);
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
