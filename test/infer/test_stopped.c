/* Whenever the watch says stop, a rollout ends at once, and with legal routes. */
#include "infer/construct.h"
#include "test/support/cities.h"
#include "test/support/planning.h"
#include "transit/eval/score.h"

static Error error;
static atomic_bool stop;
static int calls_left, calls_after;

/* The back end's kernels that mark each stage of a route count down to the stop. */
static void count_call(void) {
    calls_after += stop;
    if (--calls_left == 0)
        stop = true;
}

static void counted_all_pairs(Queue *queue, const AllPairs *op) {
    plain_backend.transit.all_pairs(queue, op);
    count_call();
}

static void counted_attention(Queue *queue, const Attention *op) {
    plain_backend.tensor.attention(queue, op);
    count_call();
}

static void counted_sample(Queue *queue, const Sample *op) {
    plain_backend.tensor.sample(queue, op);
    count_call();
}

static void a_route_can_be_stopped_at_every_stage(void **state) {
    Backend counted = plain_backend;
    counted.transit.all_pairs = counted_all_pairs;
    counted.tensor.attention = counted_attention;
    counted.tensor.sample = counted_sample;
    Device device = test_device(&counted, 1);
    Problem problem = test_problem(14, (Limits){1, 7, 9}, 2);
    const Policy policies[] = {paper_policy(&device), savings_policy(&device)};
    Watch watch = {.interrupted = &stop};
    for (int p = 0; p < 3; p++) {
        int stage = 0;
        do {
            stop = false;
            calls_left = ++stage, calls_after = 0;
            Planner planner;
            Memo memo;
            assert_ok(planner_open(&planner, &device, &problem, p < 2 ? &policies[p] : NULL, 0,
                                   &watch, &error),
                      &error);
            if (p < 2)
                builder_remember(&planner.builder, &memo, device.workers[0], 2);
            Network network = solution_new(&planner).network;
            assert_ok(add_route(&planner.builder, device.workers[0], 1,
                                &(Episode){.network = &network}, &error),
                      &error);
            assert_int_equal(network.count, 1);
            assert_legal_routes(&problem, &network);
            assert_in_range(calls_after, 0, 1);
            network_free(&network);
        } while (stop);
        assert_true(stage > 2);
    }
    test_problem_free(&problem);
    device_close(&device);
}

static void counted_linear(Queue *queue, const Linear *op) {
    plain_backend.tensor.linear(queue, op);
    count_call();
}

/* Its work on a route is linear in the stops, so it is asked only before each. */
static void a_stopped_link_policy_begins_no_pass(void **state) {
    Backend counted = plain_backend;
    counted.tensor.linear = counted_linear;
    Device device = test_device(&counted, 1);
    Problem problem = test_problem(14, (Limits){2, 7, 9}, 2);
    Policy policy = test_policy(&device);
    Planner planner;
    Watch watch = {.interrupted = &stop};
    stop = false;
    calls_left = 1;
    assert_ok(planner_open(&planner, &device, &problem, &policy, 0, &watch, &error), &error);
    Network network = solution_new(&planner).network;
    for (int r = 0; r < 2; r++) {
        calls_after = 0;
        assert_ok(add_route(&planner.builder, device.workers[0], 1, &(Episode){.network = &network},
                            &error),
                  &error);
        assert_int_equal(calls_after > 0, r == 0);
    }
    assert_legal_routes(&problem, &network);
    network_free(&network);
    test_problem_free(&problem);
    device_close(&device);
}

static bool construct_stopped(const Device *device, const Problem *problem, Solution *best) {
    stop = true;
    Watch watch = {.interrupted = &stop};
    Planner planner;
    assert_ok(planner_open(&planner, device, problem, NULL, 0, &watch, &error), &error);
    assert_false(planner.cities.complete);
    *best = solution_new(&planner);
    return construct(&planner, (Sampling){.samples = 5}, best, &(long){0}, &error);
}

static void the_greedy_rule_keeps_to_terminals_and_connects_demand(void **state) {
    Device device = test_device(NULL, 1);
    for (uint64_t seed = 0; seed < 30; seed++) {
        Problem problem = test_problem(30 + (int)seed, (Limits){20, 2, 14}, seed);
        City *city = (City *)problem.city;
        for (int at = 0; seed % 2 && at < city->stops; at += 3)
            city->terminal[at] = city_links_at(city, at) <= 2; /* or no route might reach it */
        Solution best;
        assert_ok(construct_stopped(&device, &problem, &best), &error);
        assert_int_equal(best.network.count, problem.limits.routes);
        assert_legal_routes(&problem, &best.network);
        assert_true(score_network(&problem, &best.network).feasible);
        solution_free(&best);
        test_problem_free(&problem);
    }
    device_close(&device);
}

static void a_problem_in_which_no_route_can_start_is_refused_even_so(void **state) {
    Device device = test_device(NULL, 1);
    City *city = line_city(6, 1);
    for (int at = 1; at < 5; at++)
        city->terminal[at] = false;
    Problem problem = {city, {1, 2, 4}, .alpha = 0.5};
    Solution best;
    assert_false(construct_stopped(&device, &problem, &best));
    assert_contains(error.message, "no route between two terminals fits `max_stops` 4");
    solution_free(&best);
    test_problem_free(&problem);
    device_close(&device);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_route_can_be_stopped_at_every_stage),
        cmocka_unit_test(a_stopped_link_policy_begins_no_pass),
        cmocka_unit_test(the_greedy_rule_keeps_to_terminals_and_connects_demand),
        cmocka_unit_test(a_problem_in_which_no_route_can_start_is_refused_even_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
