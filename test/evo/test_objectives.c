/* What the annealer asks of any objective, and that it stops in good time whatever that costs. */
#include "test/support/planning.h"

static Values measure_with_trial(const Objective *objective, void *evaluator,
                                 const Network *network, int in_trial, double limit) {
    Network trial = {.count = in_trial, .routes = network->routes};
    for (int r = in_trial; r < network->count; r++) {
        if (r == in_trial || r == 4)
            objective->push(evaluator, true);
        objective->add(evaluator, &network->routes[r]);
    }
    objective->prepare(evaluator, &trial);
    Values values = {.costs[OPERATOR_COST] = objective->operator_cost(evaluator, &trial)};
    values.violations = objective->violations(evaluator, &trial);
    values.costs[RIDER_COST] = objective->rider_cost(evaluator, &trial, limit, &values.violations);
    objective->pop(evaluator);
    objective->pop(evaluator);
    return values;
}

static void an_evaluator_agrees_with_its_exact_score(void **state) {
    Device device = test_device(NULL, 1);
    for (const Objective *const *objective = OBJECTIVES; *objective; objective++) {
        int feasible = 0;
        for (uint64_t seed = 0; seed < 60; seed++) {
            Rng rng = {.seed = seed};
            Problem problem = {
                random_city(10, to_ticks(1), &rng), {8, 3, 7}, 0.5, .transfer = to_ticks(5)};
            Network network = random_network(problem.city, problem.limits, &rng);
            void *model =
                (*objective)->model_new(&(ObjectiveInput){&problem, device.backend, .room = 7});
            void *evaluator = (*objective)->evaluator_new(model);
            Values exact = (*objective)->score(model, &network);
            double riders = exact.costs[RIDER_COST];
            feasible += !exact.violations;
            for (int in_trial = 0; in_trial <= 2; in_trial++) {
                Values values =
                    measure_with_trial(*objective, evaluator, &network, in_trial, INFINITY);
                assert_int_equal(!values.violations, !exact.violations);
                assert_close(values.costs[OPERATOR_COST], exact.costs[OPERATOR_COST], 1e-9);
                if (exact.violations)
                    continue;
                assert_close(values.costs[RIDER_COST], riders, in_trial ? 0.03 * riders : 1e-4);
                values =
                    measure_with_trial(*objective, evaluator, &network, in_trial, 0.9 * riders);
                assert_true(values.costs[RIDER_COST] > 0.9 * riders);
            }
            (*objective)->evaluator_free(evaluator);
            (*objective)->model_free(model);
            network_free(&network);
            test_problem_free(&problem);
        }
        assert_in_range(feasible, 5, 59);
    }
    device_close(&device);
}

/* The benchmark's, but with each minute of route counted as two. */
static double doubled_cost(void *evaluator, const Network *trial) {
    return 2 * trip_time_objective.operator_cost(evaluator, trial);
}

static Values doubled_score(const void *model, const Network *network) {
    Values values = trip_time_objective.score(model, network);
    values.costs[OPERATOR_COST] *= 2;
    return values;
}

static void the_annealer_knows_cost_only_by_the_table(void **state) {
    Device device = test_device(NULL, 1);
    Problem problem = test_problem(20, (Limits){6, 2, 10}, 3);
    Objective doubled = trip_time_objective;
    doubled.operator_cost = doubled_cost;
    doubled.score = doubled_score;
    problem.alpha = 1;
    PlanSettings settings = {.method = METHOD_ANNEAL, .iterations = 30, .population = 1};
    Plan free_hand = test_plan(&device, &problem, settings);
    double cap = settings.caps[OPERATOR_COST] = 1.4 * free_hand.best.outcome.route_minutes;
    settings.objective = &doubled;
    Plan plan = test_plan(&device, &problem, settings);
    assert_true(plan.best.outcome.feasible);
    assert_close(plan.best.outcome.route_minutes, 0.48 * cap, 0.02 * cap);
    solution_free(&free_hand.best);
    solution_free(&plan.best);
    test_problem_free(&problem);
    device_close(&device);
}

static atomic_bool interrupted;
static long calls_left; /* below 0 once the search has been told to stop */

static void count_a_call(void) {
    if (--calls_left == 0)
        interrupted = true;
}

static double counted_rider_cost(void *evaluator, const Network *trial, double limit,
                                 int *violations) {
    count_a_call();
    return trip_time_objective.rider_cost(evaluator, trial, limit, violations);
}

static void counted_add(void *evaluator, const Route *route) {
    trip_time_objective.add(evaluator, route);
    if (interrupted)
        count_a_call();
}

/* A batch is made as long as a move that once looked cheap has had. On a large city it must end at
 * the next evaluation. What is left to do is a few passes over the routes that leave riders out. */
static void a_signal_ends_even_an_endless_batch_of_moves(void **state) {
    Device device = test_device(NULL, 1);
    Problem problem = test_problem(30, (Limits){8, 2, 12}, 1);
    Objective counted = trip_time_objective;
    counted.rider_cost = counted_rider_cost;
    counted.add = counted_add;
    SearchParams params = default_search_params();
    params.size.large_city = 20;
    params.initial.trimming_share = 0;
    PlanSettings settings = {
        .method = METHOD_ANNEAL, .population = 1, .objective = &counted, .params = &params};
    for (int run = 0; run < 8; run++) {
        Plan plan = {0};
        Front front = {0};
        Error error;
        interrupted = false;
        calls_left = 3 + 700 * (run / 4);
        params.moves.tries_a_visit = 20000;
        settings.iterations = run % 2 * 1000;
        Watch watch = {&interrupted, .deadline = settings.iterations ? 0 : clock_seconds() + 1e6};
        assert_ok(run / 2 % 2
                      ? find_front(&device, &problem, NULL, settings, &watch, &front, &error)
                      : plan_network(&device, &problem, NULL, settings, &watch, &plan, &error),
                  &error);
        assert_true(calls_left <= 0 && calls_left > -4L * problem.limits.routes);
        assert_true(plan.best.outcome.feasible || front.archive.count);
        solution_free(&plan.best);
        archive_free(&front.archive);
    }
    test_problem_free(&problem);
    device_close(&device);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_evaluator_agrees_with_its_exact_score),
        cmocka_unit_test(the_annealer_knows_cost_only_by_the_table),
        cmocka_unit_test(a_signal_ends_even_an_endless_batch_of_moves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
