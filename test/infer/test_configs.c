/* The paper's policy in other shapes: its routes, its gradient and its files. */
#include <string.h>

#include "infer/models/gatv2_features.h"
#include "test/support/planning.h"

static const ModelConfig SHAPES[] = {
    {0, 16, .heads = 4},
    {10, 32, .heads = 4, .residual = true},
    {2, 30, 3, 20, .norm = true, .edge_messages = true},
    {3, 32, 4, 64, .residual = true, .norm = true, .sparse = true, .edge_messages = true},
    {2, 64, 8, .sparse = true},
};

typedef struct {
    Device device;
    Policy policy;
    Problem problem;
    Planner planner;
    Watch watch;
} Bench;

static void bench_open(Bench *bench, ModelConfig config) {
    Error error;
    *bench =
        (Bench){.device = test_device(NULL, 1), .problem = test_problem(35, (Limits){6, 4, 9}, 4)};
    Policy *policy = &bench->policy;
    policy_open_as(policy, &gatv2_model, config, bench->device.workers[0]);
    parameters_randomise(&policy->parameters, bench->device.workers[0], (Rng){0});
    for (int input = 0; input < policy->normaliser.count; input++)
        policy->normaliser.scale[input] = input < INPUT_PATH ? 1e-3f : 0.3f;
    policy->normaliser.scale[INPUT_PATH] = 100; /* pair scores start small */
    assert_ok(planner_open(&bench->planner, &bench->device, &bench->problem, policy, 0,
                           &bench->watch, &error),
              &error);
}

static void bench_close(Bench *bench) {
    test_problem_free(&bench->problem);
    device_close(&bench->device);
}

/* The log-probability of one seeded route, and its gradient if that is wanted. */
static double build(Bench *bench, float *gradient, uint64_t *hash) {
    Error error;
    Tape tape = {.worker = bench->device.workers[0], .recording = gradient != NULL};
    Builder builder = bench->planner.builder;
    builder.gradient = gradient;
    Network network = network_new(1, bench->planner.room);
    Tensor *result = build_route(&builder, &tape, 1, &(Episode){0, &network, {.seed = 6}}, &error);
    assert_ok(result && worker_check(tape.worker, &error), &error);
    double log_probability = *tensor_read(&tape, result);
    if (gradient)
        tape_backward(&tape, result);
    *hash = network_hash(&network);
    network_free(&network);
    return log_probability;
}

static void check_slope(Bench *bench, const float *gradient, const char *name, uint64_t route) {
    const Parameter *p = parameter_named(&bench->policy.parameters, name);
    float *weights = bench->policy.parameters.values + p->offset;
    int count = p->rows * p->cols;
    const float *kept = DOWNLOAD(bench->device.workers[0], weights, count),
                *own = gradient + p->offset;
    double slope = 0, measured = NAN;
    for (int k = 0; k < count; k++)
        slope += (double)own[k] * own[k];
    slope = sqrt(slope);
    for (int power = -4; power >= -12 && !(fabs(measured - slope) <= 0.02 * slope); power--) {
        double ends[2], step = ldexp(1, power);
        uint64_t routes[2];
        for (int side = 0; side < 2; side++) {
            for (int k = 0; k < count; k++)
                weights[k] = (float)(kept[k] + (side ? step : -step) * own[k] / slope);
            ends[side] = build(bench, NULL, &routes[side]);
        }
        if (routes[0] == route && routes[1] == route)
            measured = (ends[1] - ends[0]) / (2 * step);
    }
    memcpy(weights, kept, (size_t)count * sizeof *kept);
    assert_close(measured, slope, 0.02 * slope);
}

/* Without a gradient, the pair scorer of these widths takes its rows in parts. */
static void each_shape_builds_a_route_with_the_right_gradient(void **state) {
    for (int s = 0; s < COUNT_OF(SHAPES); s++) {
        Bench bench;
        bench_open(&bench, SHAPES[s]);
        float *gradient = parameters_array(&bench.policy.parameters, bench.device.workers[0]);
        uint64_t route, again;
        assert_close(build(&bench, gradient, &route), build(&bench, NULL, &again), 0);
        assert_int_equal(route, again);
        check_slope(&bench, gradient,
                    SHAPES[s].layers ? "backbone.0.source.weight" : "backbone.input.weight", route);
        check_slope(&bench, gradient, "pair.edge_weight", route);
        check_slope(&bench, gradient, "pair.hidden.weight", route);
        bench_close(&bench);
    }
}

static void each_shape_comes_back_from_its_file(void **state) {
    for (int s = 0; s < COUNT_OF(SHAPES); s++) {
        Error error;
        Bench bench;
        bench_open(&bench, SHAPES[s]);
        Worker *worker = bench.device.workers[0];
        uint64_t route, again;
        double before = build(&bench, NULL, &route);
        Checkpoint file = {0};
        policy_store(&bench.policy, worker, &file);
        const char *path = scratch_path("shape.safetensors");
        assert_ok(checkpoint_write(&file, POLICY_FILE, path, &error), &error);
        checkpoint_free(&file);
        assert_ok(policy_load(&bench.policy, worker, path, &error), &error);
        assert_true(model_config_equal(bench.policy.config, SHAPES[s]));
        assert_close(build(&bench, NULL, &again), before, 0);
        bench_close(&bench);
    }
}

static void assert_not_fetched(Policy *policy, Worker *worker, const Checkpoint *file,
                               const char *message) {
    Error error;
    assert_false(policy_fetch(policy, worker, file, &error));
    assert_int_equal(error.kind, ERROR_INPUT);
    assert_contains(error.message, message);
}

static void a_mismatch_names_what_differs(void **state) {
    Error error;
    Worker *worker = worker_open(&plain_backend, &error);
    Checkpoint file, stored = {0};
    Policy policy;
    assert_ok(policy_read(&file, "checkpoints/seed3.safetensors", &error), &error);
    policy_open_as(&policy, &gatv2_model, SHAPES[1], worker);
    assert_not_fetched(&policy, worker, &file,
                       "layers is 5, not 10; width is 64, not 32; residual is false, not true");
    policy_open(&policy, &savings_model, worker);
    assert_not_fetched(&policy, worker, &file, "of the gatv2 policy, not of savings");

    /* Release 0.1.0 reads a file only if this note is the same as in its own. */
    policy_open(&policy, &gatv2_model, worker);
    policy_store(&policy, worker, &stored);
    json_t *note = checkpoint_note(&file, "architecture"),
           *ours = checkpoint_note(&stored, "architecture");
    assert_true(json_equal(note, ours));
    json_decref(ours);

    json_object_set_new(note, "node_features", json_integer(9));
    checkpoint_put_note(&file, "architecture", note);
    assert_not_fetched(&policy, worker, &file, "node_features is 9, not 4");
    checkpoint_free(&file);
    checkpoint_free(&stored);
    worker_close(worker);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_shape_builds_a_route_with_the_right_gradient),
        cmocka_unit_test(each_shape_comes_back_from_its_file),
        cmocka_unit_test(a_mismatch_names_what_differs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
