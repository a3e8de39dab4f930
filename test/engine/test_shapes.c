/* Every operation refuses arguments that do not fit, and says which. */
#include "infer/models/path_ops.h"
#include "test/support/testing.h"

enum { NODES = 3, PAIRS = 6, FEATURES = 2 };

static Tape tape;

static int set_up(void **state) {
    tape = (Tape){.worker = worker_open(&plain_backend, &(Error){0}), .recording = true};
    return 0;
}

static int tear_down(void **state) {
    worker_close(tape.worker);
    return 0;
}

static Tensor *of(int rows, int cols) {
    Tensor *tensor = tensor_zeros(&tape, rows, cols);
    tensor->needs_gradient = true;
    return tensor;
}

static void assert_refused(const Tensor *result, const char *message) {
    Error error;
    assert_false(worker_check(tape.worker, &error));
    assert_int_equal(error.kind, ERROR_SYSTEM);
    assert_contains(error.message, message);
    assert_false(result->needs_gradient); /* nothing was recorded */
    tape.worker->misuse = (Error){0};
}

static void assert_accepted(const Tensor *result) {
    Error error;
    assert_ok(worker_check(tape.worker, &error), &error);
    assert_true(result->needs_gradient);
}

/* Makes each argument in turn a row longer and a column wider. `names` are theirs in messages. */
static void try_each(Tensor *(*op)(Tensor **), int count, Tensor **arguments,
                     const char *const *names) {
    assert_accepted(op(arguments));
    for (int i = 0; i < count; i++) {
        Tensor *right = arguments[i];
        for (int wider = 0; wider < 2; wider++) {
            arguments[i] = of(right->rows + !wider, right->cols + wider);
            assert_refused(op(arguments), names[i]);
        }
        arguments[i] = right;
    }
}

static Segments halves(int rows) {
    return worker_equal_segments(tape.worker, 2, rows / 2);
}

static Graphs graph(int features) {
    return (Graphs){1, NODES, features, of(PAIRS, features)->data};
}

static void dense_layers(void **state) {
    assert_accepted(op_linear(&tape, of(6, 5), of(5, 7), of(3, 7), false));
    assert_refused(op_linear(&tape, of(6, 5), of(4, 7), NULL, false),
                   "wrong shape in linear: weight is 4 by 7, but must be 5 by 7");
    assert_refused(op_linear(&tape, of(6, 5), of(5, 7), of(1, 6), false), "linear: bias is 1 by 6");
    assert_refused(op_linear(&tape, of(6, 5), of(5, 7), of(4, 7), false), "bias has 4 rows");
    assert_refused(op_dot(&tape, of(6, 1), of(5, 1)), "dot: weight is 5 by 1");
    assert_accepted(op_layer_norm(&tape, of(6, 5), of(1, 5), of(1, 5)));
    assert_refused(op_layer_norm(&tape, of(6, 5), of(1, 4), of(1, 5)),
                   "layer_norm: gain is 1 by 4");
    assert_refused(op_layer_norm(&tape, of(6, 5), of(1, 5), of(2, 5)),
                   "layer_norm: bias is 2 by 5");
    assert_refused(op_layer_norm(&tape, of(1, 257), of(1, 257), of(1, 257)), "x is 257 wide");
    assert_accepted(op_multiply(&tape, of(6, 5), of(6, 5)));
    assert_refused(op_multiply(&tape, of(6, 5), of(5, 6)), "multiply: b is 5 by 6");
    assert_refused(op_segment_repeat(&tape, of(3, 5), halves(6)), "segment_repeat: x is 3 by 5");
}

static void rows(void **state) {
    Rows parts[] = {{.tensor = of(4, 2)},
                    {.tensor = of(4, 1)},
                    {.tensor = of(3, 1)},
                    {.tensor = of(4, 1)},
                    {.tensor = of(4, 1)}};
    Rows many[9];
    for (int i = 0; i < COUNT_OF(many); i++)
        many[i] = parts[0];
    assert_accepted(op_concatenate(&tape, 4, 2, parts));
    assert_refused(op_concatenate(&tape, 4, 3, parts), "concatenate: part 2 has 3 rows");
    assert_refused(op_concatenate(&tape, 4, 9, many), "concatenate: there are 9 parts");
    const int32_t *first = UPLOAD(tape.worker, (int32_t[]){0}, 1);
    assert_accepted(op_add(&tape, of(4, 2), of(1, 2), first));
    assert_refused(op_add(&tape, of(4, 2), of(1, 3), first), "add: x is 1 by 3");
    assert_refused(op_add(&tape, of(4, 2), of(5, 2), NULL), "add: x is 5 by 2");
    Tensor *base = tensor_zeros(&tape, 4, 2);
    op_add_in_place(&tape, base, of(4, 2));
    assert_refused(base, "add_in_place: the tape is recording");
    op_add_in_place(&(Tape){.worker = tape.worker}, base, of(5, 2));
    assert_refused(base, "add_in_place: x is 5 by 2");
    assert_refused(op_segment_sum(&tape, of(4, 2), halves(6), 1),
                   "segment_sum: the segments cover 6 rows, but there are 4");
}

static void choices(void **state) {
    assert_accepted(op_log_softmax(&tape, of(4, 1), halves(4), NULL));
    assert_refused(op_log_softmax(&tape, of(4, 2), halves(4), NULL), "log_softmax: x is 4 by 2");
    assert_refused(op_log_softmax(&tape, of(4, 1), halves(2), NULL), "log_softmax: the segments");
    assert_refused(op_log_sigmoid(&tape, of(4, 2)), "log_sigmoid: x is 4 by 2");
    assert_refused(op_squared_error(&tape, of(4, 2), of(4, 1)), "squared_error: x is 4 by 2");
    assert_refused(op_squared_error(&tape, of(4, 1), of(3, 1)), "squared_error: target is 3 by 1");
}

static AttentionInput attention_input(Tensor **a) {
    return (AttentionInput){a[0], a[1], a[2], a[3], a[4], .heads = HEADS};
}

static Tensor *attend(Tensor **a) {
    return op_attention(&tape, graph(FEATURES), attention_input(a));
}

static void attention(void **state) {
    Tensor *a[] = {of(NODES, WIDTH), of(NODES, WIDTH), of(FEATURES, WIDTH), of(1, WIDTH),
                   of(1, WIDTH)};
    try_each(attend, 5, a,
             (const char *[]){"attention: source is", "attention: target is",
                              "attention: edge_weight is", "attention: attention is",
                              "attention: bias is"});
    assert_refused(op_attention(&tape, graph(MAX_EDGE_FEATURES + 1), attention_input(a)),
                   "attention: edges have 17 features");
}

static SparseGraph sparse_graph(int features) {
    static const int32_t starts[] = {0, 1, 3, 4}, neighbours[] = {0, 0, 1, 2};
    SparseGraph made =
        worker_sparse_graph(tape.worker, (SparseGraph){NODES, .features = features,
                                                       .starts = starts, .neighbours = neighbours});
    made.edges = of(made.edge_count, features)->data;
    return made;
}

static Tensor *attend_sparsely(Tensor **a) {
    AttentionInput input = attention_input(a);
    input.message_weight = a[5];
    return op_sparse_attention(&tape, sparse_graph(FEATURES), input);
}

static void sparse_attention(void **state) {
    Tensor *a[] = {of(NODES, 8), of(NODES, 8), of(FEATURES, 8),
                   of(1, 8),     of(1, 8),     of(FEATURES, 8)};
    try_each(attend_sparsely, 6, a,
             (const char *[]){"sparse_attention: source is", ": target is", ": edge_weight is",
                              ": attention is", ": bias is", ": message_weight is"});
    AttentionInput input = attention_input(a);
    assert_refused(op_sparse_attention(&tape, sparse_graph(MAX_SPARSE_FEATURES + 1), input),
                   "edges have 33 features");
    assert_refused(op_sparse_attention(&tape, (SparseGraph){NODES, .features = FEATURES}, input),
                   "did not come from worker_sparse_graph");
    input.heads = 3;
    assert_refused(op_sparse_attention(&tape, sparse_graph(FEATURES), input),
                   "source is 8 wide, which 3 heads cannot share");
}

static ScorerWeights scorer(Tensor **a) {
    return (ScorerWeights){a[0], a[1], a[2], a[3], a[4]};
}

static Tensor *score_pairs(Tensor **a) {
    return op_pair_scores(&tape, graph(FEATURES), (PairList){0}, a[5], scorer(a));
}

static void pair_scores(void **state) {
    Tensor *a[] = {of(FEATURES, WIDTH), of(WIDTH, WIDTH), of(1, WIDTH),
                   of(WIDTH, 1),        of(1, 1),         of(NODES, WIDTH)};
    try_each(score_pairs, 5, a,
             (const char *[]){"pair_scores: first is", ": hidden is", ": hidden_bias is",
                              ": out is", ": out_bias is"});
    assert_refused(
        op_pair_scores(&tape, graph(FEATURES), (PairList){0}, of(NODES + 1, WIDTH), scorer(a)),
        "pair_scores: nodes is 4 by 64");
    assert_refused(op_pair_scores(&tape, graph(FEATURES), (PairList){0}, of(NODES, 32), scorer(a)),
                   "pair_scores: first is 2 by 64, but must be 2 by 32");
    PairList list = {1, &(ListedPair){0, 1, 0}, .replaced_feature = FEATURES};
    assert_refused(op_pair_scores(&tape, graph(FEATURES), list, a[5], scorer(a)),
                   "pair_scores: feature 2 is to be replaced");
}

static Tensor *score_paths(Tensor **a) {
    static const float none[PATH_INPUTS];
    return op_path_scores(&tape, a[8], (PathFacts){halves(4), a[5], a[6], none, none}, a[7],
                          scorer(a));
}

static void paths(void **state) {
    enum { W = PATH_WIDTH };
    Tensor *a[] = {of(PATH_INPUTS, W), of(W, W), of(1, W), of(W, 1), of(1, 1),
                   of(4, 1),           of(4, 1), of(2, W), of(4, 1)};
    try_each(score_paths, 8, a,
             (const char *[]){"path_scores: first is", ": hidden is", ": hidden_bias is",
                              ": out is", ": out_bias is", ": minutes is", ": stops is",
                              ": segment_bias is"});
    a[8] = of(4, 2);
    assert_refused(score_paths(a), "path_scores: score is 4 by 2");
    a[5] = a[6] = a[8] = of(6, 1);
    assert_refused(score_paths(a), "path_scores: the segments cover 4 rows");
    assert_refused(op_path_sums(&tape, of(PAIRS + 1, 1), (PathTable){.nodes = NODES}, NULL, false),
                   "path_sums: pair_scores is 7 by 1, but must be 6 by 1");
}

static void the_first_mistake_is_the_one_reported(void **state) {
    Tensor *wrong = op_linear(&tape, of(6, 5), of(4, 7), NULL, false);
    assert_refused(op_log_sigmoid(&tape, wrong), "in linear");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dense_layers),
        cmocka_unit_test(rows),
        cmocka_unit_test(choices),
        cmocka_unit_test(attention),
        cmocka_unit_test(sparse_attention),
        cmocka_unit_test(pair_scores),
        cmocka_unit_test(paths),
        cmocka_unit_test(the_first_mistake_is_the_one_reported),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
