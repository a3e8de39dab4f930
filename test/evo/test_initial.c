/* How annealing starts, above all on a city large enough to be opened in a way of its own. */
#include <math.h>

#include "evo/anneal/brief.h"
#include "evo/anneal/initial.h"
#include "evo/anneal/initial_coverage.h"
#include "evo/anneal/policy_routes.h"
#include "evo/moves/new_route.h"
#include "test/support/planning.h"
#include "transit/eval/score.h"

static Problem large_problem(void) {
    return test_problem(default_search_params().size.large_city + 4, (Limits){24, 2, 30}, 1);
}

static void expect_true_report(const Problem *problem, const Plan *plan) {
    assert_int_equal(plan->best.network.count, problem->limits.routes);
    assert_legal_routes(problem, &plan->best.network);
    assert_close(plan->best.outcome.cost, score_network(problem, &plan->best.network).outcome.cost,
                 0);
}

/* A chain on its own. It must not move. */
typedef struct {
    Device device;
    Policy policy;
    Problem problem;
    Watch watch;
    Planner planner;
    AnnealTask task;
    void *model;
    Chain chain;
} Bench;

static void bench_open(Bench *bench, uint64_t seed, bool with_policy) {
    Error error;
    *bench = (Bench){test_device(NULL, 1),
                     .problem = test_problem(40, (Limits){10, 2 + (int)seed, 14}, seed)};
    bench->policy = test_policy(&bench->device);
    assert_ok(planner_open(&bench->planner, &bench->device, &bench->problem,
                           with_policy ? &bench->policy : NULL, 0, &bench->watch, &error),
              &error);
    bench->task = anneal_task(&bench->device, &bench->problem, &(PlanSettings){.iterations = 1},
                              &bench->watch);
    if (with_policy)
        bench->task.policy = policy_routes(&bench->planner);
    bench->model = bench->task.objective->model_new(&bench->task.input);
    chain_open(&bench->chain, &bench->task, bench->model, (Rng){.seed = seed});
}

static void bench_close(Bench *bench) {
    chain_free(&bench->chain);
    bench->task.objective->model_free(bench->model);
    test_problem_free(&bench->problem);
    device_close(&bench->device);
}

static void a_policy_without_time_gives_way_to_a_whole_network(void **state) {
    for (uint64_t seed = 0; seed < 4; seed++) {
        Bench bench;
        bool in_time = seed % 2;
        bench_open(&bench, seed, true);
        chain_construct(&bench.chain, in_time ? INFINITY : clock_seconds() - 1, 100);
        chain_end_construction(&bench.chain);
        assert_true(score_network(&bench.problem, &bench.chain.now.network).feasible);
        assert_int_equal(bench.chain.selection.with_policy, in_time);
        bench_close(&bench);
    }
}

static void trimming_removes_waste_and_leaves_no_gap(void **state) {
    for (uint64_t seed = 0; seed < 3; seed++) {
        Bench bench;
        bench_open(&bench, seed, false);
        Chain *chain = &bench.chain;
        chain_construct(chain, INFINITY, 100);
        Outcome before = score_network(&bench.problem, &chain->now.network).outcome;
        chain_trim(chain, 30);
        chain_end_construction(chain);
        Outcome after = score_network(&bench.problem, &chain->now.network).outcome;
        assert_true(before.feasible && after.feasible);
        assert_true(after.route_minutes < 0.8 * before.route_minutes);
        assert_close(chain->now.values.costs[OPERATOR_COST], after.route_minutes, 1e-9);
        assert_close(chain->now.values.costs[RIDER_COST], after.trip_minutes,
                     0.02 * after.trip_minutes);
        bench_close(&bench);
    }
}

static void a_trimmed_search_is_repeatable_at_any_thread_count(void **state) {
    Device one = test_device(NULL, 1), three = test_device(NULL, 3);
    Problem problem = large_problem();
    PlanSettings settings = {.method = METHOD_ANNEAL, .iterations = 2, .population = 2};
    Plan a = test_plan(&one, &problem, settings), b = test_plan(&three, &problem, settings);
    assert_same_routes(&a.best.network, &b.best.network);
    expect_true_report(&problem, &a);
    assert_true(a.best.outcome.feasible && a.best.outcome.cost < a.initial.cost);
    solution_free(&a.best);
    solution_free(&b.best);
    test_problem_free(&problem);
    device_close(&one);
    device_close(&three);
}

static void the_rules_network_is_trimmed_and_the_builtin_policys_is_not(void **state) {
    Device device = test_device(NULL, 2);
    Problem problem = large_problem();
    SearchParams untrimmed = default_search_params();
    untrimmed.initial.trimming_share = 0;
    for (int learned = 0; learned < 2; learned++) {
        PlanSettings settings = {learned ? METHOD_AUTO : METHOD_ANNEAL, .iterations = 1,
                                 .population = 1};
        Plan usual = test_plan(&device, &problem, settings);
        settings.params = &untrimmed;
        Plan without = test_plan(&device, &problem, settings);
        assert_int_equal(network_hash(&usual.best.network) == network_hash(&without.best.network),
                         learned);
        solution_free(&usual.best);
        solution_free(&without.best);
    }
    test_problem_free(&problem);
    device_close(&device);
}

static void with_room_to_spare_the_rule_starts_far_ahead(void **state) {
    Device device = test_device(NULL, 2);
    SearchParams without = default_search_params();
    Problem problem = test_problem(without.size.rule_city++, (Limits){30, 2, 24}, 2);
    PlanSettings settings = {.method = METHOD_ANNEAL, .iterations = 1, .population = 1};
    Plan ruled = test_plan(&device, &problem, settings);
    settings.params = &without;
    Plan plain = test_plan(&device, &problem, settings);
    expect_true_report(&problem, &ruled);
    assert_true(ruled.initial.feasible && ruled.initial.cost < 0.9 * plain.initial.cost);
    solution_free(&ruled.best);
    solution_free(&plain.best);
    test_problem_free(&problem);
    device_close(&device);
}

static void a_trimmed_search_keeps_within_its_cap(void **state) {
    Device device = test_device(NULL, 2);
    Problem problem = large_problem();
    problem.alpha = 1;
    PlanSettings settings = {.method = METHOD_ANNEAL, .iterations = 1, .population = 1};
    Plan quick = test_plan(&device, &problem, settings);
    problem.alpha = 0;
    settings.caps[RIDER_COST] = 1.1 * quick.initial.trip_minutes;
    Plan cheap = test_plan(&device, &problem, settings);
    expect_true_report(&problem, &cheap);
    assert_true(cheap.best.outcome.feasible);
    assert_true(cheap.best.outcome.trip_minutes <= settings.caps[RIDER_COST]);
    solution_free(&quick.best);
    solution_free(&cheap.best);
    test_problem_free(&problem);
    device_close(&device);
}

static void a_large_citys_front_reaches_a_cheap_end(void **state) {
    Error error;
    Front front;
    Device device = test_device(NULL, 2);
    Problem problem = large_problem();
    PlanSettings settings = {.method = METHOD_ANNEAL, .iterations = 2, .population = 2};
    assert_ok(find_front(&device, &problem, NULL, settings, &(Watch){0}, &front, &error), &error);
    const Individual *cheapest = front.archive.entries,
                     *quickest = cheapest + front.archive.count - 1;
    assert_true(cheapest->values.costs[OPERATOR_COST] <
                0.7 * quickest->values.costs[OPERATOR_COST]);
    assert_close(cheapest->values.costs[RIDER_COST],
                 score_network(&problem, &cheapest->network).outcome.trip_minutes, 0);
    archive_free(&front.archive);
    test_problem_free(&problem);
    device_close(&device);
}

/* Whichever stage the deadline falls in, and however slow the machine. */
static void chains_that_share_a_first_network_end_no_worse_than_it(void **state) {
    Device device = test_device(NULL, 2);
    Policy policy = test_policy(&device);
    Problem problem = large_problem();
    for (int run = 0; run < 6; run++) {
        Error error;
        Plan plan;
        problem.alpha = run % 2 ? 1 : 0.5;
        Watch watch = {.deadline = clock_seconds() + 0.01 * pow(2.2, run)};
        assert_ok(plan_network(&device, &problem, &policy, (PlanSettings){.method = METHOD_AUTO},
                               &watch, &plan, &error),
                  &error);
        expect_true_report(&problem, &plan);
        if (plan.initial.feasible)
            assert_true(plan.best.outcome.feasible && plan.best.outcome.cost <= plan.initial.cost);
        solution_free(&plan.best);
    }
    test_problem_free(&problem);
    device_close(&device);
}

static void routes_are_extended_or_replaced_until_every_stop_is_served(void **state) {
    for (int trial = 0; trial < 12; trial++) {
        Rng rng = {.seed = 4, .stream = (uint64_t)trial};
        Problem problem = test_problem(120, (Limits){16, 2 + trial % 3, 30}, (uint64_t)trial);
        City *city = (City *)problem.city;
        for (int stop = 0; trial % 4 == 3 && stop < city->stops; stop++)
            city->terminal[stop] = stop % 3 || city_links_at(city, stop) == 1;
        Network network = network_new(16, 30);
        Error error;
        for (int r = 0; r < 16; r++)
            assert_ok(add_covering_route(&problem, &network, 1, &rng, &error), &error);
        assert_true(score_network(&problem, &network).outcome.unconnected_pairs > 0);
        cover_unserved_stops(&problem, &network, &rng);
        assert_legal_routes(&problem, &network);
        for (int stop = 0; stop < city->stops; stop++) {
            bool served = false;
            for (int r = 0; r < network.count; r++)
                served |= route_visits(&network.routes[r], stop);
            assert_true(served);
        }
        network_free(&network);
        city_free(city);
    }
}

static void a_brief_search_is_feasible_even_without_any_time(void **state) {
    Device device = test_device(NULL, 1);
    Problem problem = test_problem(800, (Limits){66, 2, 76}, 1);
    Policy policy = test_policy(&device);
    for (int i = 0; i < 2; i++) {
        PlanSettings settings = {.method = i ? METHOD_AUTO : METHOD_ANNEAL};
        Watch watch = {.deadline = clock_seconds() + 0.1 * i};
        assert_true(time_is_brief(&problem, &watch));
        Plan plan;
        Error error;
        assert_ok(plan_network(&device, &problem, &policy, settings, &watch, &plan, &error),
                  &error);
        expect_true_report(&problem, &plan);
        assert_true(plan.best.outcome.feasible && plan.best.outcome.cost <= plan.initial.cost);
        assert_int_equal(plan.skipped_policy, settings.method == METHOD_AUTO);
        solution_free(&plan.best);
        watch.deadline += 100;
        assert_false(time_is_brief(&problem, &watch));
    }
    city_free((City *)problem.city);
    device_close(&device);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_policy_without_time_gives_way_to_a_whole_network),
        cmocka_unit_test(trimming_removes_waste_and_leaves_no_gap),
        cmocka_unit_test(a_trimmed_search_is_repeatable_at_any_thread_count),
        cmocka_unit_test(the_rules_network_is_trimmed_and_the_builtin_policys_is_not),
        cmocka_unit_test(with_room_to_spare_the_rule_starts_far_ahead),
        cmocka_unit_test(a_trimmed_search_keeps_within_its_cap),
        cmocka_unit_test(a_large_citys_front_reaches_a_cheap_end),
        cmocka_unit_test(chains_that_share_a_first_network_end_no_worse_than_it),
        cmocka_unit_test(routes_are_extended_or_replaced_until_every_stop_is_served),
        cmocka_unit_test(a_brief_search_is_feasible_even_without_any_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
