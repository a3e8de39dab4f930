#include <math.h>
#include <stdlib.h>

#include "test/support/planning.h"
#include "train/assessment.h"
#include "train/diagnosis.h"
#include "train/norms.h"

static Error error;

/* The loss, from the log-probability of each network, which the same random numbers build again. */
static double loss_of(const CityBatch *cities, const Policy *policy, Worker *worker,
                      const Assessment *assessment, uint64_t *networks) {
    int count = assessment->samples, routes = cities->problems->limits.routes;
    double loss = 0;
    *networks = 0;
    for (int i = 0; i < count; i++) {
        Network network = network_new(routes, route_room(cities->problems));
        Episode episode = {0, &network, rng_fork(assessment->rng, (uint64_t)i)};
        double log_probability = 0;
        for (int r = 0; r < routes; r++) {
            Tape tape = {.worker = worker};
            Tensor *own = build_route(&(Builder){.cities = cities, .policy = policy}, &tape, 1,
                                      &episode, &error);
            log_probability += *tensor_read(&tape, own);
        }
        Outcome outcome;
        judge_episodes(cities, worker, 1, &episode, &outcome);
        loss += (outcome.cost - assessment->mean_cost) * log_probability / count / routes;
        *networks += network_hash(&network);
        network_free(&network);
    }
    return loss;
}

static void the_gradient_is_that_of_finite_differences(void **state) {
    Device device = test_device(NULL, 2);
    Worker *worker = device.workers[0];
    Policy policy;
    policy_open(&policy, &savings_model, worker);
    parameters_randomise(&policy.parameters, worker, (Rng){.seed = 1});
    Problem problem = standard_problem(0, &error);
    problem.limits = (Limits){2, 2, 4};
    CityBatch cities;
    assert_ok(city_batch_open(&cities, worker, 1, &problem, planning_scale(&policy), NULL, &error),
              &error);
    Assessment assessment = {3,
                             {.seed = 2},
                             &(Watch){0},
                             .gradient = TAKE_ZEROS(&worker->host, float, policy.parameters.size)};
    assert_ok(assess_policy(&device, &cities, &policy, &assessment, &error), &error);

    const Parameter *out = parameter_named(&policy.parameters, "savings.out");
    int compared = 0;
    for (int at = out->offset; at < out->offset + out->rows; at++) {
        const float step = 2e-4f, kept = policy.parameters.values[at];
        uint64_t networks[3];
        double losses[3];
        for (int i = 0; i < 3; i++) {
            policy.parameters.values[at] = kept + (i == 2 ? 0 : i ? step : -step);
            losses[i] = loss_of(&cities, &policy, worker, &assessment, &networks[i]);
        }
        double slope = (losses[1] - losses[0]) / (2 * step);
        if (networks[0] != networks[2] || networks[1] != networks[2] || fabs(slope) < 0.02)
            continue;
        assert_close(assessment.gradient[at], slope, 0.05 * fabs(slope));
        compared++;
    }
    assert_true(compared >= 4);

    assessment.watch = &(Watch){.deadline = 1e-9};
    assert_false(assess_policy(&device, &cities, &policy, &assessment, &error));
    assert_contains(error.message, "stopped");
    city_free((City *)problem.city);
    device_close(&device);
}

static void weights_are_grouped_by_layer(void **state) {
    Parameters *all = NEW(Parameters, 1);
    const char *layers[] = {"backbone.1.attention", "path.first", "backbone.10", "backbone.1"};
    for (int i = 0; i < COUNT_OF(layers); i++)
        parameter_add(all, layers[i], "weight", 1, 2, 0);
    float *flat = NEW(float, all->size);
    flat[all->list[0].offset] = 3, flat[all->list[3].offset + 1] = -4;
    GroupNorm groups[COUNT_OF(layers)];
    assert_int_equal(group_norms(all, flat, groups), 3);
    assert_string_equal(groups[0].name, "backbone.1");
    assert_string_equal(groups[1].name, "path");
    assert_string_equal(groups[2].name, "backbone.10");
    assert_int_equal(groups[0].weights, 4);
    assert_close(groups[0].norm, 5, 0);
    free(flat);
    free(all);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_gradient_is_that_of_finite_differences),
        cmocka_unit_test(weights_are_grouped_by_layer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
