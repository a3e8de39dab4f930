/* The annealer's two evaluators, against the exact score, on every CPU path and the plain twin. */
#include <math.h>
#include <stdlib.h>

#include "test/conformance/backends.h"
#include "test/support/cities.h"
#include "test/support/testing.h"
#include "transit/eval/connectivity.h"
#include "transit/eval/score.h"

typedef struct {
    Problem problem;
    Network network;
} Case;

/* Sizes on both sides of each row length, times that fit 8 bits, 16, and neither, and every third
 * with one-way fixed routes. Demand is kept only where there is a journey without the last route.
 */
static Case make_case(int number) {
    static const int sizes[] = {7, 30, 33, 64, 70, 131, 200};
    static const double units[] = {1, 0.25, 1e-6};
    Rng rng = {.seed = (uint64_t)number};
    int stops = sizes[number % COUNT_OF(sizes)];
    City *city = random_city(stops, to_ticks(units[number / 7 % 3]), &rng);
    Problem problem = {city, {4 + stops / 5, 2, 16}, .transfer = to_ticks(number % 4 ? 5 : 0)};
    problem.fixed = random_network(city, (Limits){3, 2, 9}, &rng);
    for (int r = 0; r < problem.fixed.count; r++)
        problem.fixed.routes[r].one_way = number % 3 == 0;
    return (Case){problem, random_network(city, problem.limits, &rng)};
}

static void free_case(Case *one) {
    network_free(&one->network);
    network_free(&one->problem.fixed);
    city_free((City *)one->problem.city);
}

static IncrementalTimes stack_of(const TimeScale *scale, const Network *network, int routes) {
    IncrementalTimes stack = times_new(scale);
    times_push(&stack);
    for (int r = 0; r < routes; r++)
        times_add(&stack, &network->routes[r]);
    return stack;
}

static void drop_unconnected_demand(Case *one) {
    City *city = (City *)one->problem.city;
    TimeScale scale = time_scale_new(&one->problem, &plain_backend, 16);
    IncrementalTimes stack = stack_of(&scale, &one->network, one->network.count - 1);
    for (int from = 0; from < city->stops; from++)
        for (int to = 0; to < city->stops; to++)
            if (!times_connects(&stack, from, to))
                city->demand[city_at(city, from, to)] = 0;
    finished(city);
    times_free(&stack);
    time_scale_free(&scale);
}

/* Returns what the last route saves. */
static double check_times(const Case *one, const Backend *backend, int *widths_seen) {
    Network network = one->network;
    const Route *last = &network.routes[network.count - 1];
    double with = score_network(&one->problem, &network).outcome.trip_minutes;
    network.count--;
    Outcome without = score_network(&one->problem, &network).outcome;
    double tolerance = (one->problem.city->link_gcd > 1000 ? 2e-6 : 1e-3) * with;
    TimeScale scale = time_scale_new(&one->problem, backend, 16);
    IncrementalTimes stack = stack_of(&scale, &network, network.count);
    *widths_seen |= scale.bytes;
    assert_int_equal(without.unconnected_pairs, 0);
    assert_close(times_minutes(&stack), without.trip_minutes, tolerance);

    double saving = times_saving(&stack, last, 0);
    assert_true(saving <= without.trip_minutes - with + tolerance);
    assert_true(times_saving(&stack, last, INFINITY) >= saving - 1e-6);
    assert_close(times_saving(&stack, last, 0.99 * saving), saving, 0);
    times_push(&stack);
    times_add(&stack, last);
    assert_close(times_minutes(&stack), with, tolerance);
    times_pop(&stack);
    assert_close(times_saving(&stack, last, 0), saving, 0);
    times_free(&stack);
    time_scale_free(&scale);
    return saving;
}

static void times_match_the_score_and_savings_the_plain_twin(void **state) {
    const Backend *paths[MAX_TESTED_BACKENDS];
    int count = tested_backends(paths), widths_seen = 0, savings = 0;
    for (int number = 0; number < 42; number++) {
        Case one = make_case(number);
        drop_unconnected_demand(&one);
        double plain = check_times(&one, &plain_backend, &widths_seen);
        for (int i = 0; i < count; i++)
            assert_close(check_times(&one, paths[i], &widths_seen), plain, 1e-5);
        savings += plain > 1e-3;
        free_case(&one);
    }
    assert_int_equal(widths_seen, 1 | 2);
    assert_true(savings > 25);
}

/* Each pair of stops with demand that is still apart, joined in turn, closes one gap. With one
 * cluster of demand that counts them. */
static int count_gaps(const Problem *problem, const Network *network) {
    Problem all_fixed = *problem;
    all_fixed.fixed = *network;
    return problem_joins_needed(&all_fixed, NULL);
}

static void gaps_are_the_joins_that_demand_still_needs(void **state) {
    int connected = 0, apart = 0;
    for (int number = 0; number < 300; number++) {
        Rng rng = {.seed = (uint64_t)number};
        City *city = random_city(12, to_ticks(1), &rng);
        bool two_clusters = number % 2;
        for (int pair = 0; pair < 12 * 12; pair++)
            if (two_clusters && (pair / 12 % 3 != pair % 3 || pair % 3 == 0))
                city->demand[pair] = 0;
        Problem problem = {finished(city), {5, 2, 7}, .transfer = to_ticks(5)};
        Network network = random_network(city, problem.limits, &rng);
        TimeScale scale = time_scale_new(&problem, &plain_backend, 7);
        IncrementalTimes times = times_new(&scale);
        Connectivity links = connectivity_new(&times);
        Network loose = {.count = number % 3, .routes = network.routes};
        connectivity_push(&links);
        for (int r = loose.count; r < network.count; r++)
            connectivity_add(&links, &network.routes[r]);
        connectivity_settle(&links);
        int gaps = connectivity_gaps(&links, &loose);
        assert_int_equal(gaps == 0,
                         score_network(&problem, &network).outcome.unconnected_pairs == 0);
        if (!two_clusters)
            assert_int_equal(gaps, count_gaps(&problem, &network));
        *(gaps ? &apart : &connected) += 1;
        connectivity_free(&links);
        times_free(&times);
        time_scale_free(&scale);
        free_case(&(Case){problem, network});
    }
    assert_true(connected > 10 && apart > 10);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(times_match_the_score_and_savings_the_plain_twin),
        cmocka_unit_test(gaps_are_the_joins_that_demand_still_needs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
