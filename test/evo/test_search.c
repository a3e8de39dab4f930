#include <math.h>

#include "evo/ea/evolve.h"
#include "test/support/planning.h"
#include "transit/eval/score.h"

static const Method METHODS[] = {METHOD_LC, METHOD_EA, METHOD_NEA, METHOD_PCEA};

static const Watch UNWATCHED; /* a planner keeps the pointer */

static Problem restricted_problem(uint64_t seed) {
    Problem problem = test_problem(24, (Limits){8, 3, 9}, seed);
    for (int stop = 0; stop < problem.city->stops; stop += 3)
        problem.city->terminal[stop] = /* nothing could serve a dead end otherwise */
            problem.city->first_neighbour[stop + 1] - problem.city->first_neighbour[stop] == 1;
    return problem;
}

static void every_mutator_keeps_routes_legal(void **state) {
    Mutator *mutators[] = {mutate_shortest_path, mutate_terminal, mutate_rebuild};
    Device device = test_device(NULL, 1);
    Policy policy = test_policy(&device);
    for (int round = 0; round < 30; round++) {
        Error error;
        Planner planner;
        Problem problem = restricted_problem((uint64_t)round);
        assert_ok(planner_open(&planner, &device, &problem, round % 2 ? &policy : NULL, 0,
                               &UNWATCHED, &error),
                  &error);
        planner.builder.link_demand = round % 4 < 2;
        Episode episode = {.rng = {.seed = (uint64_t)round}};
        Network network = random_network(problem.city, problem.limits, &episode.rng);
        episode.network = &network;
        int changes = 0;
        for (int step = 0; step < 40; step++) {
            uint64_t before = network_hash(&network);
            assert_ok(mutators[round % 3](&planner, device.workers[0], 1, &episode, &error),
                      &error);
            assert_legal_routes(&problem, &network);
            changes += network_hash(&network) != before;
        }
        assert_true(changes >= 10);
        network_free(&network);
        test_problem_free(&problem);
    }
    device_close(&device);
}

/* From either end of the route 0-1 on the line 0-1-2, paths serve 2, 6, 2 and 2 trips: so the whole
 * line is chosen with probability 1/2 * 6/8. An end is taken away one time in five. */
static void simple_mutators_draw_as_the_paper_says(void **state) {
    enum { TRIES = 4000 };
    Error error;
    Planner planner;
    Device device = test_device(NULL, 1);
    Problem problem = {.city = line_city(3, 1), .limits = {1, 2, 3}};
    assert_ok(planner_open(&planner, &device, &problem, NULL, 0, &UNWATCHED, &error), &error);
    Network network = network_of("0-1");
    Episode episode = {.network = &network};
    int whole = 0, shortened = 0;
    for (int i = 0; i < TRIES; i++) {
        route_start(network.routes, problem.city, 0, 1);
        mutate_shortest_path(&planner, device.workers[0], 1, &episode, &error);
        whole += network.routes->length == 3;
        route_start(network.routes, problem.city, 0, 2);
        mutate_terminal(&planner, device.workers[0], 1, &episode, &error);
        shortened += network.routes->length == 2;
    }
    assert_close((double)whole / TRIES, 0.375, 0.025);
    assert_close((double)shortened / TRIES, 0.2, 0.025);
    network_free(&network);
    test_problem_free(&problem);
    device_close(&device);
}

static void selection_follows_algorithm_1(void **state) {
    enum { TRIES = 20000 };
    Rng rng = {0};
    int parents[3], best_copied = 0, unchanged = 0;
    for (int i = 0; i < TRIES; i++) {
        select_survivors(3, (double[]){1, 2, 3}, &rng, parents);
        best_copied += parents[2] == 0;
        unchanged += parents[2] == 2;
        assert_int_equal(parents[parents[2]], parents[2]);
    }
    double best_lives = 1 - exp(-1), middle_lives = 1 - exp(-0.5);
    assert_close((double)unchanged / TRIES, (1 - best_lives) * (1 - middle_lives), 0.012);
    assert_close((double)best_copied / TRIES, best_lives * (1 - middle_lives / 3), 0.012);
    select_survivors(3, (double[]){2, 2, 2}, &rng, parents);
    assert_memory_equal(parents, ((int[]){0, 1, 2}), sizeof parents);
}

static void every_method_gives_what_it_reports(void **state) {
    Device device = test_device(NULL, 2);
    Problem problem = restricted_problem(4);
    problem.fixed = random_network(problem.city, (Limits){2, 2, 6}, &(Rng){0});
    for (int i = 0; i < COUNT_OF(METHODS); i++) {
        Plan plan = test_plan(&device, &problem, quick_settings(METHODS[i]));
        Score score = score_network(&problem, &plan.best.network);
        assert_true(score.feasible);
        assert_close(plan.best.outcome.cost, score.outcome.cost, 1e-6);
        assert_int_equal(plan.mutations, METHODS[i] == METHOD_LC ? 0 : 6 * 8 * 4);
        assert_int_equal(plan.best.outcome.cost < plan.initial.cost, METHODS[i] != METHOD_LC);
        solution_free(&plan.best);
    }
    test_problem_free(&problem);
    device_close(&device);
}

static void a_plan_depends_on_its_seed_alone(void **state) {
    Device one = test_device(NULL, 1), three = test_device(NULL, 3);
    Problem problem = test_problem(24, (Limits){8, 3, 9}, 0);
    for (int i = 0; i < COUNT_OF(METHODS); i++) {
        PlanSettings settings = quick_settings(METHODS[i]);
        Plan plans[4] = {test_plan(&one, &problem, settings),
                         test_plan(&three, &problem, settings)};
        settings.batch_size = 4;
        plans[2] = test_plan(&three, &problem, settings);
        settings.seed++;
        plans[3] = test_plan(&one, &problem, settings);
        assert_same_routes(&plans[0].best.network, &plans[1].best.network);
        assert_same_routes(&plans[0].best.network, &plans[2].best.network);
        assert_true(network_hash(&plans[0].best.network) != network_hash(&plans[3].best.network));
        for (int k = 0; k < COUNT_OF(plans); k++)
            solution_free(&plans[k].best);
    }
    test_problem_free(&problem);
    device_close(&one);
    device_close(&three);
}

static void the_unit_of_demand_does_not_matter(void **state) {
    Device device = test_device(NULL, 1);
    Problem problem = test_problem(24, (Limits){8, 3, 9}, 1);
    Plan plan = test_plan(&device, &problem, quick_settings(METHOD_NEA));
    for (int at = 0; at < 24 * 24; at++)
        problem.city->demand[at] /= 4096;
    finished((City *)problem.city);
    Plan scaled = test_plan(&device, &problem, quick_settings(METHOD_NEA));
    assert_same_routes(&plan.best.network, &scaled.best.network);
    solution_free(&plan.best);
    solution_free(&scaled.best);
    test_problem_free(&problem);
    device_close(&device);
}

static void demand_is_linked_when_no_sample_is_feasible(void **state) {
    Device device = test_device(NULL, 1);
    Problem problem = test_problem(60, (Limits){12, 2, 20}, 4);
    PlanSettings settings = quick_settings(METHOD_PCEA);
    Plan plan = test_plan(&device, &problem, settings);
    assert_true(plan.linked_demand && plan.initial.feasible);
    assert_int_equal(plan.samples, 2 * settings.samples);
    solution_free(&plan.best);

    settings.link_demand = true;
    plan = test_plan(&device, &problem, settings);
    assert_true(plan.initial.feasible);
    assert_int_equal(plan.samples, settings.samples);
    solution_free(&plan.best);
    test_problem_free(&problem);
    device_close(&device);
}

static void a_stop_off_every_path_between_terminals_is_served(void **state) {
    Device device = test_device(NULL, 1);
    City *city = line_city(5, 1);
    city_add_link(city, 0, 4, to_ticks(1));
    city->terminal[1] = city->terminal[2] = city->terminal[3] = false;
    Problem problem = {.city = finished(city), .limits = {1, 2, 5}, .alpha = 0.5};
    Plan plan = test_plan(&device, &problem, quick_settings(METHOD_LC));
    assert_true(score_network(&problem, &plan.best.network).feasible);
    solution_free(&plan.best);
    test_problem_free(&problem);
    device_close(&device);
}

/* Serving the far stop costs more than leaving its few pairs unconnected would. */
static void a_feasible_child_replaces_a_cheaper_infeasible_parent(void **state) {
    Device device = test_device(NULL, 1);
    City *city = line_city(4, 1);
    city_add_link(city, 2, 3, to_ticks(100));
    for (int stop = 0; stop < 3; stop++)
        city->demand[city_at(city, stop, 3)] = city->demand[city_at(city, 3, stop)] = 0;
    city->demand[city_at(city, 0, 3)] = 1;
    Problem problem = {.city = finished(city), .limits = {1, 2, 4}};
    Network start = network_of("0-1-2");
    PlanSettings settings = quick_settings(METHOD_EA);
    settings.start = &start;
    Plan plan = test_plan(&device, &problem, settings);
    assert_true(plan.best.outcome.feasible && plan.best.outcome.cost > plan.initial.cost);
    solution_free(&plan.best);
    network_free(&start);
    test_problem_free(&problem);
    device_close(&device);
}

static void greedy_construction_ignores_the_seed(void **state) {
    Device device = test_device(NULL, 1);
    Problem problem = test_problem(20, (Limits){10, 2, 12}, 2);
    PlanSettings settings = quick_settings(METHOD_LC);
    settings.greedy = true;
    Plan first = test_plan(&device, &problem, settings);
    settings.seed = 99;
    Plan second = test_plan(&device, &problem, settings);
    assert_same_routes(&first.best.network, &second.best.network);
    solution_free(&first.best);
    solution_free(&second.best);
    test_problem_free(&problem);
    device_close(&device);
}

static void a_plan_stopped_at_once_is_still_a_whole_network(void **state) {
    Error error;
    Plan plan;
    Device device = test_device(NULL, 2);
    Policy policy = test_policy(&device);
    Problem problem = test_problem(40, (Limits){12, 2, 15}, 4);
    atomic_bool stop = true;
    assert_ok(plan_network(&device, &problem, &policy, default_settings(METHOD_NEA),
                           &(Watch){.interrupted = &stop}, &plan, &error),
              &error);
    assert_true(score_network(&problem, &plan.best.network).feasible);
    assert_int_equal(plan.samples + plan.mutations, 1);
    solution_free(&plan.best);
    test_problem_free(&problem);
    device_close(&device);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_mutator_keeps_routes_legal),
        cmocka_unit_test(simple_mutators_draw_as_the_paper_says),
        cmocka_unit_test(selection_follows_algorithm_1),
        cmocka_unit_test(every_method_gives_what_it_reports),
        cmocka_unit_test(a_plan_depends_on_its_seed_alone),
        cmocka_unit_test(the_unit_of_demand_does_not_matter),
        cmocka_unit_test(demand_is_linked_when_no_sample_is_feasible),
        cmocka_unit_test(a_stop_off_every_path_between_terminals_is_served),
        cmocka_unit_test(a_feasible_child_replaces_a_cheaper_infeasible_parent),
        cmocka_unit_test(greedy_construction_ignores_the_seed),
        cmocka_unit_test(a_plan_stopped_at_once_is_still_a_whole_network),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
