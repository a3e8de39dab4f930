/* The search's evaluator against the exact scorer, which test_score checks in its turn. */
#include "test/conformance/backends.h"
#include "test/support/planning.h"
#include "transit/eval/score.h"

static void assert_agrees(const Problem *problem, const Network *network, double tolerance) {
    Outcome exact = score_network(problem, network).outcome, fast;
    const Backend *backends[MAX_TESTED_BACKENDS];
    for (int i = tested_backends(backends); i-- > 0;) {
        Device device = test_device(backends[i], 1);
        Evaluator evaluator = evaluator_new(device.workers[0], 1, problem);
        evaluate(&evaluator, device.workers[0], 1, &(Candidate){0, network}, &fast);
        device_close(&device);
        assert_close(fast.trip_minutes, exact.trip_minutes, tolerance * exact.trip_minutes);
        assert_close(fast.cost, exact.cost, tolerance * exact.cost);
        assert_int_equal(fast.unconnected_pairs, exact.unconnected_pairs);
        assert_int_equal(fast.feasible, exact.feasible);
    }
}

/* Whole minutes fit 8-bit lanes, hundredths 16 and millionths 32. */
static void random_networks_agree_at_every_width(void **state) {
    const Ticks units[] = {TICKS_PER_MINUTE, TICKS_PER_MINUTE / 100, 1};
    Rng rng = {.seed = 11};
    for (int round = 0; round < 60; round++) {
        int stops = 4 + rng_below(&rng, round % 10 ? 40 : 150);
        Limits limits = {1 + rng_below(&rng, stops), 2, 2 + rng_below(&rng, 12)};
        Problem problem = {.city = random_city(stops, units[round % 3], &rng),
                           .limits = limits,
                           .alpha = rng_uniform(&rng),
                           .transfer = to_ticks(rng_below(&rng, 3) * 2.5)};
        if (round % 4 == 0) {
            problem.fixed = random_network(problem.city, (Limits){2, 2, 6}, &rng);
            problem.fixed.routes[0].one_way = true;
        }
        Network network = random_network(problem.city, limits, &rng);
        assert_agrees(&problem, &network, 2e-6);
        network_free(&network);
        test_problem_free(&problem);
    }
}

static void journeys_too_long_for_exact_units_are_only_rounded(void **state) {
    Problem problem = {
        .city = line_city(20, 9999.000001), .limits = {2, 2, 20}, .alpha = 1, .transfer = 1};
    Network network = network_of("0-1-2-3-4-5-6-7-8-9 9-10-11-12-13-14-15-16-17-18-19");
    assert_agrees(&problem, &network, 2e-6);
    network_free(&network);
    test_problem_free(&problem);
}

static void the_least_demand_still_has_to_be_connected(void **state) {
    City *city = line_city(3, 1);
    for (int stop = 0; stop < 2; stop++)
        city->demand[city_at(city, stop, 2)] = city->demand[city_at(city, 2, stop)] = 1e-200;
    Problem problem = {.city = finished(city), .limits = {1, 2, 3}, .alpha = 1};
    Network network = network_of("0-1");
    assert_int_equal(score_network(&problem, &network).outcome.unconnected_pairs, 4);
    assert_agrees(&problem, &network, 2e-6);
    network_free(&network);
    test_problem_free(&problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_networks_agree_at_every_width),
        cmocka_unit_test(journeys_too_long_for_exact_units_are_only_rounded),
        cmocka_unit_test(the_least_demand_still_has_to_be_connected),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
