/* Skipping a still backbone, and recalling pairs' scores, against the whole forward pass. */
#include <math.h>

#include "test/support/planning.h"

enum { ROUTES = 6, NETWORKS = 4 };

/* Random weights, of which those that carry a stop's features on are so many times as large. */
static Policy decayed_policy(const Device *device, float factor) {
    Policy policy = paper_policy(device);
    Parameters *all = &policy.parameters;
    parameters_randomise(all, device->workers[0], (Rng){.seed = 8});
    for (int layer = 0; layer < BACKBONE_LAYERS; layer++) {
        const Parameter *source = &all->list[policy.backbone[layer].source.weight];
        for (int i = 0; i < source->rows * source->cols; i++)
            all->values[source->offset + i] *= factor;
    }
    return policy;
}

static float build(const Planner *planner, Still still, int seed, Network *network) {
    Error error;
    Builder builder = planner->builder;
    builder.still = still;
    Tape tape = {.worker = planner->device->workers[0]};
    Episode episode = {0, network, {.seed = (uint64_t)seed}};
    *network = network_new(ROUTES, planner->room);
    float total = 0;
    while (network->count < ROUTES) {
        Tensor *log_probability = build_route(&builder, &tape, 1, &episode, &error);
        assert_ok(log_probability, &error);
        total += *tensor_read(&tape, log_probability);
    }
    return total;
}

static void check_shortcuts(const Backend *backend, int ways) {
    Error error;
    Device device = test_device(backend, 1);
    Problem problem = test_problem(37, (Limits){ROUTES, 4, 14}, 2);
    Policy policy = decayed_policy(&device, 1e-3f);
    Planner planner;
    assert_ok(planner_open(&planner, &device, &problem, &policy, 0, &(Watch){0}, &error), &error);
    Still recalling = planner.builder.still;
    assert_non_null(recalling.scores.table);
    recalling.scores.ways = ways;
    for (int seed = 0; seed < NETWORKS; seed++) {
        Network whole, skipped, recalled;
        float expected = build(&planner, (Still){0}, seed, &whole);
        float found = build(&planner, (Still){.embedding = recalling.embedding}, seed, &skipped);
        assert_close(found, expected, 1e-3);
        assert_close(build(&planner, recalling, seed, &recalled), found, 0);
        assert_same_routes(&skipped, &whole);
        assert_same_routes(&recalled, &whole);
        network_free(&whole);
        network_free(&skipped);
        network_free(&recalled);
    }
    test_problem_free(&problem);
    device_close(&device);
}

static void the_shortcuts_change_no_route_on_any_path(void **state) {
    const Backend *backends[MAX_CPU_BACKENDS];
    for (int i = cpu_backends(backends); i-- > 0;)
        check_shortcuts(backends[i], i % 2 ? 1 : 64);
}

static void a_backbone_that_tells_stops_apart_is_not_still(void **state) {
    Device device = test_device(NULL, 1);
    Problem problem = test_problem(20, (Limits){ROUTES, 2, 12}, 2);
    const float factors[] = {1, 0.1f, NAN};
    for (int i = 0; i < COUNT_OF(factors); i++) {
        Policy policy = decayed_policy(&device, factors[i]);
        Still still = find_still(&policy, device.workers[0], problem.city);
        assert_null(still.embedding);
        assert_null(still.scores.table);
    }
    test_problem_free(&problem);
    device_close(&device);
}

/* A caller must not change the weights, so doing it shows which scores were recalled. */
static void only_pairs_with_new_features_are_scored(void **state) {
    enum { NODES = 3, PAIRS = 6, FEATURES = 11, CHANGED = 4 };
    static _Alignas(ALIGNMENT) float zeros[WIDTH * WIDTH], edges[PAIRS * FEATURES], y[PAIRS];
    Device device = test_device(NULL, 1);
    for (int feature = 0; feature < FEATURES; feature++) {
        _Alignas(ALIGNMENT) char table[PAIRS][KNOWN_SCORE_BYTES] = {0};
        PairScorer op = {.graphs = {1, NODES, FEATURES, edges}, .rows = PAIRS, .y = y};
        op.nodes = op.edge_weight = op.hidden_weight = op.hidden_bias = op.out_weight = zeros;
        op.known = (KnownScores){table, 1};
        op.out_bias = &(float){1};
        CALL(device.workers[0], pair_scorer, &op);
        edges[CHANGED * FEATURES + feature] += 0.5f;
        op.out_bias = &(float){2};
        CALL(device.workers[0], pair_scorer, &op);
        for (int pair = 0; pair < PAIRS; pair++)
            assert_close(y[pair], pair == CHANGED ? 2 : 1, 0);
    }
    device_close(&device);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_shortcuts_change_no_route_on_any_path),
        cmocka_unit_test(a_backbone_that_tells_stops_apart_is_not_still),
        cmocka_unit_test(only_pairs_with_new_features_are_scored),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
