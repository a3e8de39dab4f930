#include "test/conformance/conformance.h"

#include "test/conformance/suite.h"
#include "test/support/testing.h"

int run_conformance(const Backend *backend) {
    void *state = (void *)backend;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(test_memory, state),
        cmocka_unit_test_prestate(test_linear, state),
        cmocka_unit_test_prestate(test_relu, state),
        cmocka_unit_test_prestate(test_multiply, state),
        cmocka_unit_test_prestate(test_layer_norm, state),
        cmocka_unit_test_prestate(test_log_sigmoid, state),
        cmocka_unit_test_prestate(test_squared_error, state),
        cmocka_unit_test_prestate(test_adam, state),
        cmocka_unit_test_prestate(test_move_rows, state),
        cmocka_unit_test_prestate(test_segment_sum, state),
        cmocka_unit_test_prestate(test_log_softmax, state),
        cmocka_unit_test_prestate(test_sample, state),
        cmocka_unit_test_prestate(test_sample_from_nans, state),
        cmocka_unit_test_prestate(test_attention, state),
        cmocka_unit_test_prestate(test_sparse_attention, state),
        cmocka_unit_test_prestate(test_attention_of_any_shape, state),
        cmocka_unit_test_prestate(test_pair_scorer, state),
        cmocka_unit_test_prestate(test_pair_rows, state),
        cmocka_unit_test_prestate(test_path_sums, state),
        cmocka_unit_test_prestate(test_path_scorer, state),
        cmocka_unit_test_prestate(test_all_pairs, state),
        cmocka_unit_test_prestate(test_all_pairs_at_lane_limits, state),
        cmocka_unit_test_prestate(test_edge_features, state),
        cmocka_unit_test_prestate(test_journey_features, state),
        cmocka_unit_test_prestate(test_pair_savings, state),
        cmocka_unit_test_prestate(test_start_mask, state),
    };
    print_message("back end: %s\n", backend->name);
    return cmocka_run_group_tests_name(backend->name, tests, NULL, NULL);
}
