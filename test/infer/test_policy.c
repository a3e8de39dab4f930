/* The policy as a whole: its loss's gradient, and what its rollouts must not depend on. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "infer/models/gatv2_features.h"
#include "test/support/planning.h"
#include "train/reinforce.h"
#include "train/trainer.h"

/* Finite differences. The CPU's device memory is the host's, so these reach into it. */

typedef struct {
    Trainer *trainer;
    Shard shard;
    bool of_policy; /* else of the baseline */
} Trial;

static Tally roll_out(Trial *probe) {
    Error error;
    assert_ok(reinforce_shard(&probe->trainer->learner, trainer_worker(probe->trainer),
                              &probe->shard, &error),
              &error);
    return probe->shard.tally;
}

static Tally roll_out_moved(Trial *probe, float *weights, const float *direction, int count,
                            double step) {
    float *kept = memcpy(NEW(float, count), weights, (size_t)count * sizeof *kept);
    for (int i = 0; i < count; i++)
        weights[i] += (float)(step * direction[i]);
    Tally tally = roll_out(probe);
    memcpy(weights, kept, (size_t)count * sizeof *kept);
    free(kept);
    return tally;
}

static const double ROUNDING = 2e-6; /* half of the last place of a loss near 50 */

/* Along a random half of one weight's own gradient, where the slope stands clear of rounding. A
 * step that changes a sampled choice, or crosses a ReLU's kink, is tried again smaller. */
static void check_weight(Trial *probe, const Parameter *weight, float *values,
                         const float *gradient, Rng *rng) {
    int count = weight->rows * weight->cols;
    float *direction = NEW(float, count);
    double slope = 0, measured = NAN, cost = roll_out(probe).cost;
    for (int i = 0; i < count; i++) {
        direction[i] = count == 1 || rng_below(rng, 2) ? gradient[i] : 0;
        slope += (double)direction[i] * direction[i];
    }
    slope = sqrt(slope);
    bool flat = slope < 1e-5; /* as a softmax is in its bias: then any direction will do */
    for (int i = 0; i < count; i++)
        direction[i] = flat ? 1 / sqrtf((float)count) : (float)(direction[i] / slope);
    bool close = false;
    for (int attempt = 0; attempt < 11 && !close; attempt++) {
        double step = ldexp(0.064, -attempt);
        if (ROUNDING / step > (flat ? 1e-3 : 0.1 * slope))
            break; /* so small a step would prove nothing */
        Tally above = roll_out_moved(probe, values, direction, count, step);
        Tally below = roll_out_moved(probe, values, direction, count, -step);
        if (above.cost != cost || below.cost != cost)
            continue;
        measured = (probe->of_policy ? above.policy_loss - below.policy_loss
                                     : above.baseline_loss - below.baseline_loss) /
                   (2 * step);
        close = fabs(measured - slope) <= 0.01 * slope + ROUNDING / step;
    }
    free(direction);
    if (!close)
        fail_msg("%s: the gradient gives %g, finite differences %g", weight->name, slope, measured);
}

static void check_loss_gradient(const Backend *backend, const Dataset *cities) {
    Error error;
    Device device = test_device(backend, 1);
    Recipe recipe = paper_recipe(5);
    recipe.limits = (Limits){3, 3, 7};
    Trainer *trainer = trainer_new(&device, cities, recipe, &error);
    Parameters *models[] = {&trainer->learner.policy.parameters,
                            &trainer->learner.baseline.parameters};
    for (int i = 0; i < models[0]->size; i++)
        models[0]->values[i] *= 1.7f; /* so that gradients reach the first layer undiminished */
    /* Pair scores start small, and the gain that makes up for it bends the loss too sharply. */
    const Parameter *out = parameter_named(models[0], "pair.out.weight");
    for (int i = 0; i < out->rows * out->cols; i++)
        models[0]->values[out->offset + i] *= 16;
    assert_ok(trainer_calibrate(trainer, &error), &error);

    Minibatch minibatch = {3, (int[]){0, 3, 4}, {.seed = 8}, .augment = true};
    Trial probe = {
        trainer, {.minibatch = minibatch, .gradient = trainer->gradients, .share = 1}, true};
    roll_out(&probe);
    size_t size = (size_t)gradient_size(&trainer->learner);
    float *gradient = memcpy(NEW(float, size), trainer->gradients, size * sizeof *gradient);
    Rng rng = {.seed = 1};
    for (int model = 0; model < 2; model++) {
        probe.of_policy = model == 0;
        for (const Parameter *p = models[model]->list;
             p < models[model]->list + models[model]->count; p++)
            check_weight(&probe, p, models[model]->values + p->offset,
                         gradient + (model ? models[0]->size : 0) + p->offset, &rng);
    }
    free(gradient);
    trainer_free(trainer);
    device_close(&device);
}

static void the_whole_loss_matches_finite_differences_on_every_path(void **state) {
    Error error;
    Dataset *cities = dataset_generate(10, 9, 1, &error);
    const Backend *backends[MAX_CPU_BACKENDS];
    for (int i = cpu_backends(backends); i-- > 0;)
        check_loss_gradient(backends[i], cities);
    dataset_free(cities);
}

/* Rollouts */

typedef struct {
    Device device;
    Policy policy;
    Problem problem;
    Planner planner;
    Watch watch;
} Bench;

static Policy (*policy_to_test)(const Device *device);

static void bench_open(Bench *bench, int stops, Limits limits, int threads) {
    Error error;
    *bench =
        (Bench){.device = test_device(NULL, threads), .problem = test_problem(stops, limits, 4)};
    bench->policy = policy_to_test(&bench->device);
    assert_ok(planner_open(&bench->planner, &bench->device, &bench->problem, &bench->policy, 0,
                           &bench->watch, &error),
              &error);
}

static void bench_close(Bench *bench) {
    test_problem_free(&bench->problem);
    device_close(&bench->device);
}

/* Builds a first route in each of `count` networks, and returns their log-probabilities. */
static const float *first_routes(Bench *bench, int first, int count, Network *networks) {
    Error error;
    Tape tape = {.worker = bench->device.workers[0]};
    Episode *episodes = TAKE(&tape.worker->host, Episode, count);
    for (int i = 0; i < count; i++) {
        networks[i] = network_new(1, bench->planner.room);
        episodes[i] = (Episode){0, &networks[i], {.seed = 6, .stream = (uint64_t)first + i}};
    }
    Tensor *log_probability = build_route(&bench->planner.builder, &tape, count, episodes, &error);
    assert_ok(log_probability, &error);
    return tensor_read(&tape, log_probability);
}

static void an_episode_depends_on_neither_its_batch_nor_the_memo(void **state) {
    enum { COUNT = 9 };
    Bench bench;
    bench_open(&bench, 33, (Limits){8, 6, 15}, 1);
    Network together[COUNT], alone;
    const float *expected = first_routes(&bench, 0, COUNT, together);
    Memo memo;
    for (int i = 0; i < COUNT; i++) {
        if (i == COUNT / 2)
            builder_remember(&bench.planner.builder, &memo, bench.device.workers[0], 3);
        assert_close(*first_routes(&bench, i, 1, &alone), expected[i], 0);
        assert_same_routes(&alone, &together[i]);
        network_free(&alone);
        network_free(&together[i]);
    }
    if (!bench.policy.model->links) /* whose pass is too quick to be worth a memo */
        assert_int_equal(memo.clock, COUNT - COUNT / 2); /* stored once, then found each time */
    bench_close(&bench);
}

static void kernels_that_share_out_a_large_city_change_nothing(void **state) {
    Network networks[2];
    float log_probability[2];
    for (int i = 0; i < 2; i++) {
        Bench bench;
        bench_open(&bench, 130, (Limits){30, 12, 25}, i ? 3 : 1);
        log_probability[i] = *first_routes(&bench, 0, 1, &networks[i]);
        bench_close(&bench);
    }
    assert_close(log_probability[0], log_probability[1], 0);
    assert_same_routes(&networks[0], &networks[1]);
    network_free(&networks[0]);
    network_free(&networks[1]);
}

/* If episodes are drawn with the probabilities that they report, the mean of 1 / probability is the
 * number of possible episodes. On a line of four stops those are: 3 that start as one link and
 * halt, 2 that start as two and halt, and 1 + 2 + 1 that go from one link to two. Link by link
 * they are 3 that halt, and 1 + 2 + 1 that take a second link. */
static void count_episodes(const Model *model) {
    enum { COUNT = 4000 };
    Error error;
    Bench bench = {.device = test_device(NULL, 1),
                   .problem = {line_city(4, 10), {2, 2, 3}, .alpha = 0.5}};
    policy_open(&bench.policy, model, bench.device.workers[0]);
    parameters_randomise(&bench.policy.parameters, bench.device.workers[0], (Rng){0});
    for (int input = 0; input < bench.policy.normaliser.count; input++)
        bench.policy.normaliser.scale[input] = input < INPUT_PATH ? 1e-3f : 0.3f;
    assert_ok(planner_open(&bench.planner, &bench.device, &bench.problem, &bench.policy, 0,
                           &bench.watch, &error),
              &error);
    Network *networks = NEW(Network, COUNT);
    const float *log_probability = first_routes(&bench, 0, COUNT, networks);
    double episodes = 0;
    for (int i = 0; i < COUNT; i++) {
        episodes += exp(-(double)log_probability[i]) / COUNT;
        network_free(&networks[i]);
    }
    assert_close(episodes, model->links ? 7 : 9, 0.3);
    free(networks);
    bench_close(&bench);
}

static void episodes_are_as_likely_as_they_say(void **state) {
    for (const Model *const *model = MODELS; *model; model++)
        count_episodes(*model);
}

static void weights_that_overflow_are_an_error(void **state) {
    Bench bench;
    bench_open(&bench, 12, (Limits){4, 2, 6}, 1);
    for (int i = 0; i < bench.policy.parameters.size; i++)
        bench.policy.parameters.values[i] = i % 3 ? 1e30f : -1e30f;
    Error error = {0};
    Network network = network_new(1, 6);
    assert_false(add_route(&bench.planner.builder, bench.device.workers[0], 1,
                           &(Episode){.network = &network}, &error));
    assert_contains(error.message, "not a number");
    network_free(&network);
    bench_close(&bench);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_whole_loss_matches_finite_differences_on_every_path),
        cmocka_unit_test(episodes_are_as_likely_as_they_say),
    };
    const struct CMUnitTest of_each[] = {
        cmocka_unit_test(an_episode_depends_on_neither_its_batch_nor_the_memo),
        cmocka_unit_test(kernels_that_share_out_a_large_city_change_nothing),
        cmocka_unit_test(weights_that_overflow_are_an_error),
    };
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    for (int i = 0; i < 3; i++) {
        policy_to_test = i == 2 ? savings_policy : i ? test_policy : paper_policy;
        failed += cmocka_run_group_tests(of_each, NULL, NULL);
    }
    return failed;
}
