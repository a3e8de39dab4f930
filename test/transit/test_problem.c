#include <limits.h>
#include <math.h>
#include <string.h>

#include "test/support/cities.h"
#include "test/support/testing.h"
#include "transit/eval/score.h"

/* Ten stops in a row: 18 minutes from end to end, and 90 pairs with demand. */
static int set_up(void **state) {
    *state = line_city(10, 2);
    return 0;
}

static int tear_down(void **state) {
    city_free(*state);
    return 0;
}

static void check_accepted(Problem problem) {
    Error error;
    assert_ok(problem_check(&problem, &error), &error);
}

static void check_refused(Problem problem, const char *message) {
    Error error;
    assert_false(problem_check(&problem, &error));
    assert_int_equal(error.kind, ERROR_INPUT);
    assert_contains(error.message, message);
}

static Problem limited(const City *city, int routes, int min_stops, int max_stops) {
    return (Problem){.city = city, .limits = {routes, min_stops, max_stops}};
}

static void values_out_of_range_name_their_flag(void **state) {
    check_refused(limited(*state, 0, 2, 5), "`routes` must be");
    check_refused(limited(*state, MAX_ROUTES + 1, 2, 5), "`routes` must be");
    check_refused(limited(*state, 5, 1, 5), "`min_stops` must be");
    check_refused(limited(*state, 5, 6, 5), "`min_stops` 6 is more than `max_stops` 5");
    check_accepted(limited(*state, MAX_ROUTES, 2, INT_MAX));

    const double alphas[] = {-0.01, 1.01, NAN};
    for (int i = 0; i < COUNT_OF(alphas); i++)
        check_refused((Problem){*state, {3, 2, 5}, .alpha = alphas[i]}, "`alpha`");
    Ticks most = to_ticks(MAX_TRANSFER_MINUTES);
    check_refused((Problem){*state, {3, 2, 5}, .transfer = -1}, "`transfer_penalty`");
    check_refused((Problem){*state, {3, 2, 5}, .transfer = most + 1}, "`transfer_penalty`");
    check_accepted((Problem){*state, {3, 2, 5}, .alpha = 1, .transfer = most});
}

static void a_route_must_fit_on_connected_streets(void **state) {
    City *city = *state;
    check_accepted(limited(city, 1, 10, 10));
    check_refused(limited(city, 1, 11, 20), "`min_stops` 11 is more than the 10 stops");

    city_add_link(city, 2, 3, NO_WAY);
    memset(city->demand, 0, 100 * sizeof *city->demand);
    city->demand[city_at(city, 3, 9)] = 1;
    check_accepted(limited(finished(city), 1, 7, 10));
    check_refused(limited(city, 1, 8, 10), "the 7 stops");

    for (int stop = 0; stop < 10; stop++)
        city->terminal[stop] = stop == 0 || stop == 9;
    check_refused(limited(city, 1, 2, 10), "two terminals");
    city->terminal[3] = true;
    check_accepted(limited(city, 1, 2, 10));
}

static void routes_must_be_able_to_connect_the_demand(void **state) {
    check_accepted(limited(*state, 3, 2, 4));
    check_refused(limited(*state, 4, 2, 3), "at least 5 routes");

    Problem problem = limited(*state, 1, 2, 3);
    problem.fixed = network_of("0-1-2-3 3-4-5-6-7");
    check_accepted(problem);
    problem.limits.max_stops = 2;
    check_refused(problem, "`routes` 1 with `max_stops` 2");
    network_free(&problem.fixed);
}

static void separate_pairs_need_calls_but_no_connection(void **state) {
    City *city = *state;
    memset(city->demand, 0, 100 * sizeof *city->demand);
    for (int stop = 0; stop < 8; stop += 2)
        city->demand[city_at(city, stop + 1, stop)] = 1;
    check_accepted(limited(finished(city), 4, 2, 2));
    check_refused(limited(city, 2, 2, 3), "at least 3 routes");
}

/* A feasible network is the proof that its own limits can be met. */
static void limits_that_a_network_meets_are_never_refused(void **state) {
    int proofs = 0;
    for (int trial = 0; trial < 1000; trial++) {
        Rng rng = {.seed = 4, .stream = (uint64_t)trial};
        City *city = random_city(3 + trial % 5, TICKS_PER_MINUTE, &rng);
        Problem problem = limited(city, 1 + trial % 3, 2, 2 + trial % 4);
        problem.fixed = random_network(city, (Limits){trial % 7 / 3, 2, 4}, &rng);
        Network network = random_network(city, problem.limits, &rng);
        if (score_network(&problem, &network).feasible) {
            check_accepted(problem);
            proofs++;
        }
        network_free(&network);
        network_free(&problem.fixed);
        city_free(city);
    }
    assert_true(proofs > 100);
}

static void the_cost_follows_its_formula(void **state) {
    Network network = network_of("0-1 1-2-3-4-5-6 6-7-8-9");
    double base = 0.25 * 12 / 18 + 0.75 * 2 * 18 / (3 * 18);
    const struct {
        Limits limits;
        int unconnected, outside;
        double cost;
    } cases[] = {
        {{3, 2, 6}, 0, 0, base},
        {{0, 0, 0}, 0, 0, base},
        {{6, 2, 6}, 0, 0, 0.25 * 12 / 18 + 0.75 * 2 * 18 / (6 * 18)},
        {{3, 2, 6}, 9, 0, base + 5 * (9 / 90.0 + 0.1)},
        {{3, 3, 4}, 0, 3, base + 5 * (3 / 12.0 + 0.1)},
        {{3, 3, 4}, 9, 3, base + 5 * (9 / 90.0 + 3 / 12.0 + 0.1)},
        {{0, 0, 5}, 0, 1, base + 5 * (1 / 15.0 + 0.1)},
        {{0, 3, 0}, 0, 1, base + 5 * (1 / 9.0 + 0.1)},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Problem problem = {*state, cases[i].limits, .alpha = 0.25};
        Outcome outcome = problem_outcome(&problem, &network, 12, cases[i].unconnected);
        assert_close(outcome.cost, cases[i].cost, 1e-12);
        assert_int_equal(outcome.stops_outside_limits, cases[i].outside);
        assert_int_equal(outcome.feasible, cases[i].unconnected + cases[i].outside == 0);
    }
    network_free(&network);
}

static void feasibility_outranks_cost(void **state) {
    Outcome cheap = {.cost = 1, .feasible = true}, dear = {.cost = 2, .feasible = true};
    Outcome infeasible = {.cost = 0.5};
    assert_true(outcome_better(&cheap, &dear) && outcome_better(&dear, &infeasible));
    assert_false(outcome_better(&infeasible, &dear) || outcome_better(&cheap, &cheap));
}

#define ON_THE_LINE(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_THE_LINE(values_out_of_range_name_their_flag),
        ON_THE_LINE(a_route_must_fit_on_connected_streets),
        ON_THE_LINE(routes_must_be_able_to_connect_the_demand),
        ON_THE_LINE(separate_pairs_need_calls_but_no_connection),
        ON_THE_LINE(the_cost_follows_its_formula),
        cmocka_unit_test(limits_that_a_network_meets_are_never_refused),
        cmocka_unit_test(feasibility_outranks_cost),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
