/* The cmocka tests of the suite. The state of each is the back end to try. */
#pragma once

void test_memory(void **state);
void test_linear(void **state);
void test_relu(void **state);
void test_multiply(void **state);
void test_layer_norm(void **state);
void test_log_sigmoid(void **state);
void test_squared_error(void **state);
void test_adam(void **state);
void test_move_rows(void **state);
void test_segment_sum(void **state);
void test_log_softmax(void **state);
void test_sample(void **state);
void test_sample_from_nans(void **state);
void test_attention(void **state);
void test_sparse_attention(void **state);
void test_attention_of_any_shape(void **state);
void test_pair_scorer(void **state);
void test_pair_rows(void **state);
void test_path_sums(void **state);
void test_path_scorer(void **state);
void test_all_pairs(void **state);
void test_all_pairs_at_lane_limits(void **state);
void test_edge_features(void **state);
void test_journey_features(void **state);
void test_pair_savings(void **state);
void test_start_mask(void **state);
