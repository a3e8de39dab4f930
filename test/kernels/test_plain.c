/* Everything else is compared with the plain twins, so here they meet figures small enough to
 * check on paper. The state of each test is a queue. */
#include <math.h>

#include "kernels/plain/plain.h"
#include "test/support/testing.h"

#define FLOATS(...) ((float[]){__VA_ARGS__})
#define INTS(...) ((int32_t[]){__VA_ARGS__})

#define assert_floats(actual, ...)                                                                 \
    for (int at = 0; at < COUNT_OF(FLOATS(__VA_ARGS__)); at++)                                     \
    assert_close((actual)[at], FLOATS(__VA_ARGS__)[at], 1e-5)

static void test_linear_shares_a_bias_among_a_run_of_rows(void **state) {
    float y[8];
    Linear op = {.rows = 4,
                 .inputs = 2,
                 .outputs = 2,
                 .bias_rows = 2,
                 .relu = true,
                 .x = FLOATS(1, 0, 0, 1, 1, 1, 2, -1),
                 .weight = FLOATS(1, 2, 3, -4),
                 .bias = FLOATS(10, 0, 20, 1),
                 .y = y};
    plain_linear(*state, &op);
    assert_floats(y, 11, 2, 13, 0, 24, 0, 19, 9);
}

static void test_attention_weighs_sources_by_head(void **state) {
    float source[2][WIDTH] = {{[0] = 4, [1] = 4, [4] = 0}, {[0] = 8, [1] = 8, [4] = 1}};
    float target[2][WIDTH] = {{0}, {[4] = -7}};
    float edge_weight[WIDTH] = {[4] = 1}, bias[WIDTH] = {[1] = 0.5f}, y[2][WIDTH];
    float attention[WIDTH] = {[4] = logf(3)};
    Attention op = {{1, 2, 1, FLOATS(2, 0, 1)}, .width = WIDTH,    .heads = HEADS,
                    .source = *source,          .target = *target, .edge_weight = edge_weight,
                    .attention = attention,     .bias = bias,      .y = *y};
    plain_attention(*state, &op);
    /* Channel 4 alone scores, for head 0. Node 0 mixes to 2 and 1, so its shares are 9 to 3. */
    assert_floats(y[0], 5, 6.5f, 0, 0, 0.25f);
    /* Node 1 mixes to -7 and -5, which leak to -1.4 and -1. */
    assert_close(y[1][4], 1 / (1 + pow(3, -0.4)), 1e-6);
}

static void test_pair_scorer_replaces_a_listed_pairs_feature(void **state) {
    float nodes[2][WIDTH] = {{1, 1}, {2, -5}}, edge_weight[2][WIDTH] = {{1}, {10}};
    float hidden_weight[WIDTH][WIDTH] = {{0, 0, 2}, {0, 0, 100}}, y[3];
    float hidden_bias[WIDTH] = {-1, 0, 1}, out_weight[WIDTH] = {7, 0, 0.5f};
    PairScorer op = {{1, 2, 2, FLOATS(0, 0, 1, 2, 3, -1)},
                     .rows = 3,
                     .nodes = *nodes,
                     .edge_weight = *edge_weight,
                     .hidden_weight = *hidden_weight,
                     .hidden_bias = hidden_bias,
                     .out_weight = out_weight,
                     .out_bias = FLOATS(0.25f),
                     .y = y};
    plain_pair_scorer(*state, &op); /* y = h[0] + 100 h[1] / 2 + 0.75 */
    assert_floats(y, 102.75f, 24.75f, 0.75f);

    op.rows = 1;
    op.list = &(ListedPair){0, 1, 5};
    op.replaced_feature = 1;
    plain_pair_scorer(*state, &op);
    assert_floats(y, 54.75f);
}

static void test_path_scorer_normalises_and_takes_its_segments_bias(void **state) {
    float first_weight[PATH_INPUTS][PATH_WIDTH] = {{1}, {10}, {100}};
    float first_bias[2][PATH_WIDTH] = {{0}, {-200}}, y[3];
    float hidden_weight[PATH_WIDTH][PATH_WIDTH] = {{0, 2}};
    float hidden_bias[PATH_WIDTH] = {0, 1}, out_weight[PATH_WIDTH] = {0, 0.5f};
    PathScorer op = {.rows = 3,
                     .segments = {2, 2, INTS(0, 1, 3), 3},
                     .mean = {1, 10, 2},
                     .scale = {2, 0.5f, 1},
                     .score = FLOATS(2, 2, 1),
                     .minutes = FLOATS(14, 14, 12),
                     .stops = FLOATS(3, 3, 5),
                     .first_weight = *first_weight,
                     .first_bias = *first_bias,
                     .hidden_weight = *hidden_weight,
                     .hidden_bias = hidden_bias,
                     .out_weight = out_weight,
                     .out_bias = FLOATS(1),
                     .y = y};
    plain_path_scorer(*state, &op);
    assert_floats(y, 123.5f, 1.5f, 111.5f);
}

/* The street 0 - 1 - 2 - 3. Pairs are (1,0) = 1, (2,0) = 3, (2,1) = 4, (3,0) = 6 and so on. */
static const PathStep street_steps[10] = {{1, 0, 2, 0}, {4, 2, 5, 2}, {8, 5, 9, 5},
                                          {3, 1, 4, 2}, {7, 4, 8, 5}, {6, 3, 7, 4}};
static const int32_t street_levels[] = {0, 3, 5, 6};
static const PathTable street = {4, 3, street_steps, street_levels};

static void test_path_sums_count_each_pair_once(void **state) {
    float y[10];
    PathSums op = {1, street, INTS(0), FLOATS(99, 1, 99, 2, 4, 99, 8, 16, 32, 99), .y = y};
    plain_path_sums(*state, &op);
    assert_floats(y, 0, 1, 0, 7, 4, 0, 63, 52, 32, 0);
    op.with_nodes = true;
    plain_path_sums(*state, &op);
    assert_floats(y, 99, 199, 99, 304, 202, 99, 459, 349, 230, 99);
}

static void test_start_mask_prefers_paths_that_join_demand(void **state) {
    float demand[4][64] = {[0][1] = 5};
    uint8_t can_start[10] = {0, 1, 0, 1, 1, 0, 0, 1, 1, 0}, mask[3][10];
    StartMask op = {.count = 3,
                    .cities = {4, *demand, .can_start = can_start},
                    .paths = street,
                    .city = INTS(0, 0, 0),
                    .mask = *mask,
                    .group = INTS(0, 1, 2, 3, 0, 1, 0, 3, 2, 2, 0, 3)};
    plain_start_mask(*state, &op);
    assert_memory_equal(mask[0], ((uint8_t[]){0, 1, 0, 1, 0, 0, 0, 0, 0, 0}), 10);
    /* Stop 2 is now in stop 0's group, so it will do as well. */
    assert_memory_equal(mask[1], ((uint8_t[]){0, 1, 0, 1, 1, 0, 0, 1, 0, 0}), 10);
    /* All demand is within a group. */
    assert_memory_equal(mask[2], can_start, 10);
}

static void test_rows_move_and_sum(void **state) {
    float to[] = {1, 1, 1, 1, 1}, sums[4];
    const float from[] = {1, 2, 3, 4, 5, 6};
    MoveRows move = {.rows = 3,
                     .width = 2,
                     .accumulate = true,
                     .scale = 10,
                     .from = from,
                     .to = to,
                     .from_stride = 2,
                     .to_stride = 3,
                     .from_rows = INTS(2, 0, 0),
                     .to_rows = INTS(1, 1, 0)};
    plain_move_rows(*state, &move);
    assert_floats(to, 11, 21, 1, 61, 81);
    plain_segment_sum(*state, &(SegmentSum){3, 2, {2, 2, INTS(0, 1, 3), 3}, 0.5f, from, sums});
    assert_floats(sums, 0.5f, 1, 4, 5);
}

static void test_log_softmax_leaves_out_masked_rows(void **state) {
    float y[5];
    LogSoftmax op = {5,
                     {2, 3, INTS(0, 3, 5), 5},
                     (uint8_t[]){1, 0, 1, 1, 1},
                     FLOATS(0, 50, logf(3), 1000, 1000),
                     y};
    plain_log_softmax(*state, &op);
    assert_true(y[1] == -INFINITY);
    assert_floats(FLOATS(expf(y[0]), expf(y[2]), expf(y[3]), expf(y[4])), 0.25f, 0.75f, 0.5f, 0.5f);
}

static void test_elementwise_functions(void **state) {
    float y[6];
    plain_log_sigmoid(*state, 3, FLOATS(logf(3), 1000, -1000), y);
    assert_floats(y, logf(0.25f), logf(0.75f), -1000, 0, 0, -1000);
    plain_squared_error(*state, 2, FLOATS(1, 5), FLOATS(4, 3), y);
    assert_floats(y, 9, 4);
    plain_relu(*state, 2, FLOATS(-1, 2), y);
    assert_floats(y, 0, 2);
}

static void test_samples_follow_their_probabilities(void **state) {
    enum { DRAWS = 20000 };
    int32_t chosen, counts[5] = {0};
    Rng rng = {.seed = 7};
    Sample op = {5,
                 {1, 5, INTS(0, 5), 5},
                 FLOATS(-INFINITY, logf(1), logf(6), logf(3), -INFINITY),
                 &rng,
                 &chosen};
    for (; rng.position < DRAWS; rng.position++) {
        plain_sample(*state, &op);
        counts[chosen]++;
    }
    assert_int_equal(counts[0] + counts[4], 0);
    assert_in_range(counts[1], 2000 - 170, 2000 + 170); /* four standard deviations */
    assert_in_range(counts[2], 12000 - 280, 12000 + 280);
    assert_in_range(counts[3], 6000 - 260, 6000 + 260);
}

static void test_greedy_takes_the_first_of_the_likeliest(void **state) {
    int32_t chosen[2];
    Sample op = {5, {2, 3, INTS(0, 2, 5), 5}, FLOATS(-INFINITY, -9, -2, -1, -1), NULL, chosen};
    plain_sample(*state, &op);
    assert_memory_equal(chosen, INTS(1, 3), sizeof chosen);
}

static void test_adam_clips_then_decays(void **state) {
    float weight[] = {1, -2}, first[2] = {0}, second[2] = {0}, norm;
    AdamStep op = {.count = 2,
                   .step = 1,
                   .rate = 0.1f,
                   .beta1 = 0.5f,
                   .beta2 = 0.75f,
                   .weight_decay = 0.5f,
                   .max_norm = 1,
                   .gradient = FLOATS(3, 4),
                   .weight = weight,
                   .first = first,
                   .second = second,
                   .norm = &norm};
    plain_adam(*state, &op); /* g = (0.6, 0.8) + (0.5, -1) */
    assert_floats(&norm, 5);
    assert_floats(first, 0.55f, -0.1f);
    assert_floats(second, 0.3025f, 0.01f);
    assert_floats(weight, 0.9f, -1.9f);

    op.step = 2;
    op.epsilon = 1;
    op.gradient = FLOATS(0.05f, -0.05f);
    plain_adam(*state, &op); /* not clipped: g = (0.5, -1) */
    assert_floats(first, 0.525f, -0.55f);
    assert_floats(second, 0.289375f, 0.2575f);
    assert_floats(weight, 0.9f - 0.07f / 1.813282f, -1.9f + 0.073333f / 1.767184f);
}

/* One-way runs 0 > 1 > 2 (4 and 20 units) and 1 > 2 (3 units). A unit is half a minute. */
static void test_all_pairs_transfers_only_when_it_pays(void **state) {
    float demand[3][64] = {{0, 7, 0}, {1, 0, 0}, {10, 100, 0}}, minutes[2][3][64];
    uint8_t boardings[2][3][64];
    JourneyTotals totals[2];
    RoutedNetwork networks[] = {{.runs = 2, .transfer_units = 5, .unit_minutes = 0.5f},
                                {.runs = 2, .transfer_units = 18, .unit_minutes = 0.5f}};
    AllPairs op = {2,
                   {.stops = 3, .demand = *demand},
                   networks,
                   INTS(0, 3, 5),
                   (Call[]){{0, 0}, {1, 4}, {2, 20}, {1, 0}, {2, 3}},
                   totals,
                   **minutes,
                   **boardings};
    plain_all_pairs(*state, &op);
    assert_floats(minutes[0][2], 6, 1.5f, 0);
    assert_floats(minutes[1][2], 12, 1.5f, 0);
    assert_true(minutes[0][0][1] == INFINITY);
    /* The fewest boardings, although the quickest journey has more. */
    assert_memory_equal(boardings[0][2], ((uint8_t[]){1, 1, 0}), 3);
    assert_int_equal(boardings[0][0][1], MANY_BOARDINGS);
    assert_close(totals[0].trip_minutes, 1 * 2 + 10 * 6 + 100 * 1.5, 1e-9);
    assert_close(totals[0].served, 111, 1e-9);
    assert_int_equal(totals[0].unconnected_pairs, 1);
}

static void test_edge_features_of_each_kind_of_pair(void **state) {
    float minutes[3][64] = {{0}, {4, 0}, {INFINITY, 9, 0}}, edges[6][EDGE_FEATURES];
    uint8_t boardings[3][64] = {{0}, {1, 0}, {MANY_BOARDINGS, 2, 0}};
    EdgeFeatures op = {.count = 1,
                       .cities = {3, NULL, FLOATS(-1, 3, -1, -1, 0, -1), FLOATS(0, 5, 0, 6, 7, 0),
                                  FLOATS(0, 3, 0, 3, 0, 0), NULL},
                       .city = INTS(0),
                       .minutes = *minutes,
                       .boardings = *boardings,
                       .mean = {[EDGE_DEMAND] = 1},
                       .scale = {1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 1},
                       .edges = *edges};
    plain_edge_features(*state, &op);
    assert_floats(edges[pair_index(0, 0)], 0, 1, 1, 0, 0, 1, 0, 0, 0, -2, 0);
    assert_floats(edges[pair_index(1, 0)], 1, 1, 1, 0, 0, 0, 4, 4, 3, 8, 3);
    assert_floats(edges[pair_index(2, 0)], 0, 0, 0, 0, 0, 0, 0, 0, 0, 10, 3);
    assert_floats(edges[pair_index(2, 1)], 1, 1, 0, 1, 0, 0, 9, 0, 0, 12, 0);
}

/* Three stops in a row, 4 and 6 minutes apart. The last is not served, and the first link is only
 * by a detour of 20 minutes. */
static void test_pair_savings_of_each_kind_of_pair(void **state) {
    float minutes[3][64] = {{0}, {20, 0}, {INFINITY, INFINITY, 0}}, rows[6][SAVING_FEATURES];
    PairSavings op = {.count = 1,
                      .rows = 6,
                      .cities = {3, NULL, FLOATS(-1, 4, -1, -1, 6, -1), FLOATS(0, 2, 0, 3, 0, 0),
                                 FLOATS(0, 4, 0, 10, 6, 0), NULL},
                      .through_demand = FLOATS(0, 64, 0, 16, 16, 0),
                      .city = INTS(0),
                      .prices = &(Prices){0.25f, 0.75f, .saved_minute = 0.5f, 2, .join = 7, 5},
                      .stops = (StopFacts[]){{1, {0}}, {2, {1, 2, 3, 4, 5, 6}}, {4, {0}}},
                      .minutes = *minutes,
                      .features = *rows};
    plain_pair_savings(*state, &op);
    assert_floats(rows[pair_index(1, 1)], 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6);
    assert_floats(rows[pair_index(1, 0)], 16, 12, 16, 11, 0, 0, 8, 22, 0.5f, 0, 0, 0, 0, 0, 0, 0);
    assert_floats(rows[pair_index(2, 1)], 0, 15, 5, 2.5f, 0, 0, 12, 2.5f, 0.25f, 7, 0, 0, 0, 0, 0,
                  0);
    op.rows = 1;
    op.list = &(ListedPair){0, 2, 12};
    plain_pair_savings(*state, &op);
    assert_floats(rows[0], 12, 10, 4, 1.5f, 3, 15, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
}

static void test_journey_features_of_a_partial_and_an_empty_network(void **state) {
    float features[2 * JOURNEY_FEATURES];
    JourneyFeatures op = {.count = 2,
                          .totals = (JourneyTotals[]){{15, 0.5, 3}, {0, 0, 12}},
                          .cities = (CityTotals[]){{12, 20}, {12, 20}},
                          .mean = {0, 0.25f, 0},
                          .scale = {1, 1, 2},
                          .features = features};
    plain_journey_features(*state, &op);
    assert_floats(features, 1.386294f, 0, 3, 2.564949f, 0.75f, 0);
}

static int open_queue(void **state) {
    *state = host_open(&(Error){0});
    return 0;
}

static int close_queue(void **state) {
    host_close(*state);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_linear_shares_a_bias_among_a_run_of_rows),
        cmocka_unit_test(test_attention_weighs_sources_by_head),
        cmocka_unit_test(test_pair_scorer_replaces_a_listed_pairs_feature),
        cmocka_unit_test(test_path_scorer_normalises_and_takes_its_segments_bias),
        cmocka_unit_test(test_path_sums_count_each_pair_once),
        cmocka_unit_test(test_start_mask_prefers_paths_that_join_demand),
        cmocka_unit_test(test_rows_move_and_sum),
        cmocka_unit_test(test_log_softmax_leaves_out_masked_rows),
        cmocka_unit_test(test_elementwise_functions),
        cmocka_unit_test(test_samples_follow_their_probabilities),
        cmocka_unit_test(test_greedy_takes_the_first_of_the_likeliest),
        cmocka_unit_test(test_adam_clips_then_decays),
        cmocka_unit_test(test_all_pairs_transfers_only_when_it_pays),
        cmocka_unit_test(test_edge_features_of_each_kind_of_pair),
        cmocka_unit_test(test_pair_savings_of_each_kind_of_pair),
        cmocka_unit_test(test_journey_features_of_a_partial_and_an_empty_network),
    };
    return cmocka_run_group_tests(tests, open_queue, close_queue);
}
