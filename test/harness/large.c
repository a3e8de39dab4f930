#include "test/harness/large.h"

#include "test/conformance/exercises.h"

/* The fused kernel forward; and backward two chunks, which part in the middle of a graph. */
static void more_pairs_than_a_chunk(void **state) {
    static const PairScorerShape shapes[] = {{3, 296, 2, .listed = 0}};
    COMPARE_WITH_TWIN(state, exercise_pair_scorer, shapes);
}

static void more_nodes_than_warps(void **state) {
    static const AttentionShape shapes[] = {{700, 3, 5, .relu = true}};
    COMPARE_WITH_TWIN(state, exercise_attention, shapes);
}

static void more_tiles_than_slices(void **state) {
    static const Ragged shapes[] = {{{300, 1, 2, 3, 4, 5, 6, 7}, .repeats = 70}};
    COMPARE_WITH_TWIN(state, exercise_path_scorer, shapes);
}

static void more_rows_than_threads(void **state) {
    static const LogSoftmaxShape shapes[] = {{{{40000, 1}, 0}, -8, 8, .masked = 0.5f}};
    COMPARE_WITH_TWIN(state, exercise_log_softmax, shapes);
}

int run_large_shapes(const Backend *backend) {
    void *state = (void *)backend;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(more_pairs_than_a_chunk, state),
        cmocka_unit_test_prestate(more_nodes_than_warps, state),
        cmocka_unit_test_prestate(more_tiles_than_slices, state),
        cmocka_unit_test_prestate(more_rows_than_threads, state),
    };
    return cmocka_run_group_tests_name("large shapes", tests, NULL, NULL);
}
