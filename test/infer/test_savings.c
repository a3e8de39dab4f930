/* The savings policy: its inputs against brute force, shared work against separate work, its
 * gradient against finite differences, and its recipe. */
#include <math.h>
#include <stdlib.h>

#include "datasets/synthetic/variety.h"
#include "test/support/planning.h"
#include "train/run.h"
#include "train/shaped_cost.h"

static Error error;

static Problem varied_problem(int stops, uint64_t seed) {
    Problem problem = {generate_varied_city(stops, (Rng){.seed = seed}, &error),
                       {8, 3, 9},
                       0.9,
                       .transfer = to_ticks(5)};
    assert_ok(problem.city, &error);
    return problem;
}

static void through_demand_is_that_of_every_drive(void **state) {
    enum { STOPS = 23 };
    for (uint64_t seed = 0; seed < 12; seed++) {
        Problem problem = varied_problem(STOPS, seed);
        float through[STOPS * STOPS];
        double expected[STOPS * STOPS] = {0};
        Arena arena = {0};
        find_through_demand(problem.city, 2, through, &(Watch){0}, &arena);
        for (int from = 0; from < STOPS; from++)
            for (int to = 0; to < from; to++) {
                Stop path[STOPS];
                for (int a = city_path(problem.city, from, to, path); a-- > 0;)
                    for (int b = 0; b < a; b++)
                        expected[pair_index(path[a], path[b])] +=
                            problem.city->demand[city_at(problem.city, from, to)] / 2;
            }
        for (int pair = 0; pair < pair_count(STOPS); pair++)
            assert_close(through[pair], expected[pair], 1e-5 * expected[pair]);
        arena_free(&arena);
        test_problem_free(&problem);
    }
}

typedef struct {
    Device device;
    Problem problem;
    Policy policy;
    Planner planner;
    Watch watch;
} Bench;

static void bench_open(Bench *bench, const Model *model, const Backend *backend, Problem problem) {
    *bench = (Bench){.device = test_device(backend, 1), .problem = problem};
    Worker *worker = bench->device.workers[0];
    policy_open(&bench->policy, model, worker);
    if (model == &savings_model) /* its scores start out too small to test with */
        parameter_named(&bench->policy.parameters, "savings.out")->init_bound = 0.05f;
    parameters_randomise(&bench->policy.parameters, worker, (Rng){.seed = 4});
    assert_ok(planner_open(&bench->planner, &bench->device, &bench->problem, &bench->policy, 0,
                           &bench->watch, &error),
              &error);
}

static void bench_close(Bench *bench) {
    test_problem_free(&bench->problem);
    device_close(&bench->device);
}

enum { STATES = 2, COPIES = 3, EPISODES = STATES * COPIES };

typedef struct {
    uint64_t networks[EPISODES];
    float logs[EPISODES];
} Built;

/* One more route for copies of two networks that chance has built. */
static Built build(const Bench *bench, int copies, float *gradient) {
    Worker *worker = bench->device.workers[0];
    WorkerMark mark = worker_mark(worker);
    Network networks[EPISODES];
    Episode episodes[EPISODES];
    CityBatch for_chance;
    assert_ok(city_batch_open(&for_chance, worker, 1, &bench->problem, planning_scale(NULL), NULL,
                              &error),
              &error);
    for (int i = 0; i < EPISODES; i++) {
        networks[i] = solution_new(&bench->planner).network;
        episodes[i] = (Episode){0, &networks[i], {.seed = (uint64_t)i / COPIES}};
        for (int r = 0; r < 2 + 5 * (i / COPIES); r++)
            assert_ok(add_route(&(Builder){.cities = &for_chance}, worker, 1, &episodes[i], &error),
                      &error);
        episodes[i].rng.stream = (uint64_t)i;
    }
    Builder builder = bench->planner.builder;
    builder.copies = copies;
    builder.gradient = gradient;
    Tape tape = {.worker = worker, .recording = gradient != NULL};
    Tensor *logs = build_route(&builder, &tape, EPISODES, episodes, &error);
    assert_ok(logs, &error);
    Built built;
    for (int i = 0; i < EPISODES; i++) {
        Problem so_far = bench->problem;
        so_far.limits.routes = networks[i].count;
        assert_legal_routes(&so_far, &networks[i]);
        built.networks[i] = network_hash(&networks[i]);
        built.logs[i] = tensor_read(&tape, logs)[i];
        network_free(&networks[i]);
    }
    if (gradient)
        tape_backward(&tape, logs);
    worker_rewind(worker, mark);
    return built;
}

static void assert_same_choices(Built a, Built b) {
    for (int i = 0; i < EPISODES; i++) {
        assert_int_equal(a.networks[i], b.networks[i]);
        assert_close(a.logs[i], b.logs[i], 1e-3);
    }
}

static void copies_choose_and_learn_as_separate_episodes_do(void **state) {
    for (const Model *const *model = MODELS; *model; model++) {
        Bench bench;
        bench_open(&bench, *model, NULL, varied_problem(21, 1));
        const Parameters *all = &bench.policy.parameters;
        float *shared = parameters_array(all, bench.device.workers[0]), largest = 0;
        float *separate = parameters_array(all, bench.device.workers[0]);
        assert_same_choices(build(&bench, COPIES, shared), build(&bench, 1, separate));
        for (int k = 0; k < all->size; k++)
            largest = fmaxf(largest, fabsf(separate[k]));
        assert_true(largest > 0);
        for (int k = 0; k < all->size; k++)
            assert_close(shared[k], separate[k], 1e-3 * largest);
        bench_close(&bench);
    }
}

static void the_gradient_is_that_of_finite_differences(void **state) {
    Bench bench;
    bench_open(&bench, &savings_model, &plain_backend, varied_problem(17, 2));
    Parameters *all = &bench.policy.parameters;
    float *gradient = parameters_array(all, bench.device.workers[0]);
    Built middle = build(&bench, COPIES, gradient);
    for (const Parameter *p = all->list; p < all->list + all->count; p++) {
        int steepest = p->offset;
        for (int k = p->offset; k < p->offset + p->rows * p->cols; k++)
            steepest = fabsf(gradient[k]) > fabsf(gradient[steepest]) ? k : steepest;
        float was = all->values[steepest], step = 2e-4f;
        double slope = 0;
        for (int side = -1; side <= 1; side += 2) {
            all->values[steepest] = was + (float)side * step;
            Built nudged = build(&bench, COPIES, NULL);
            for (int i = 0; i < EPISODES; i++) {
                assert_int_equal(nudged.networks[i], middle.networks[i]);
                slope += side * (double)nudged.logs[i] / (2 * step);
            }
        }
        all->values[steepest] = was;
        assert_close(gradient[steepest], slope, 0.04 + 0.02 * fabs(slope));
    }
    bench_close(&bench);
}

static void the_units_of_time_and_demand_change_no_choice(void **state) {
    Built built[2];
    for (int scaled = 0; scaled < 2; scaled++) {
        Problem problem = varied_problem(21, 3);
        const City *drawn = problem.city;
        City *city = city_new(drawn->stops);
        for (size_t at = 0; at < city_at(city, city->stops, 0); at++) {
            city->link[at] =
                drawn->link[at] == NO_WAY ? NO_WAY : drawn->link[at] * (scaled ? 7 : 1);
            city->demand[at] = drawn->demand[at] * (scaled ? 0x1p-20 : 1);
        }
        assert_ok(city_finish(city, &error), &error);
        test_problem_free(&problem);
        Bench bench;
        bench_open(&bench, &savings_model, NULL,
                   (Problem){city, {8, 3, 9}, 0.9, .transfer = to_ticks(scaled ? 35 : 5)});
        built[scaled] = build(&bench, COPIES, NULL);
        bench_close(&bench);
    }
    assert_same_choices(built[0], built[1]);
}

/* The only trips take no time, and nothing else counts. */
static void a_problem_with_nothing_to_gain_still_has_prices(void **state) {
    City *city = city_new(3);
    city_add_link(city, 0, 1, 0);
    city_add_link(city, 1, 2, to_ticks(1));
    city->demand[city_at(city, 0, 1)] = 1;
    assert_ok(city_finish(city, &error), &error);
    Problem problem = {city, {1, 2, 3}, .alpha = 1};
    Device device = test_device(NULL, 1);
    Plan plan = test_plan(&device, &problem, quick_settings(METHOD_NEA));
    assert_true(plan.best.outcome.feasible);
    solution_free(&plan.best);
    test_problem_free(&problem);
    device_close(&device);
}

static void a_feasible_shaped_cost_is_the_cost_in_other_units(void **state) {
    Device device = test_device(NULL, 1);
    Problem problem = test_problem(20, (Limits){6, 2, 9}, 1);
    Arena arena = {0};
    Profile profile = profile_new(&problem, &arena);
    double ratios[2];
    for (int i = 0; i < 2; i++) {
        Plan plan =
            test_plan(&device, &problem, (PlanSettings){METHOD_ANNEAL, .iterations = i ? 1 : 30});
        assert_true(plan.best.outcome.feasible);
        ratios[i] = shaped_cost(&problem, &profile, find_prices(&problem, &profile, 5, 0),
                                &plan.best.network, &plan.best.outcome, &arena) /
                    plan.best.outcome.cost;
        solution_free(&plan.best);
    }
    assert_close(ratios[0], ratios[1], 1e-6 * ratios[1]);
    arena_free(&arena);
    test_problem_free(&problem);
    device_close(&device);
}

static void the_savings_recipe_learns(void **state) {
    Device device = test_device(NULL, 2);
    Dataset *cities = dataset_generate(200, 14, 0, &error);
    Recipe recipe = savings_recipe(1);
    recipe.limits = (Limits){5, 2, 8};
    recipe.epochs = 2;
    recipe.batch_size = 4;
    Trainer *trainer = trainer_new(&device, cities, recipe, &error);
    RunFiles files = run_files_new(scratch_path("learns"));
    double before;
    assert_ok(trainer && trainer_validate(trainer, &before, &error) &&
                  run_training(trainer, &files, &(Watch){0}, &error),
              &error);
    assert_true(trainer_epoch_end(trainer, 2)->validation_cost < 0.85 * before);
    run_files_free(&files);
    trainer_free(trainer);
    dataset_free(cities);
    device_close(&device);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(through_demand_is_that_of_every_drive),
        cmocka_unit_test(copies_choose_and_learn_as_separate_episodes_do),
        cmocka_unit_test(the_gradient_is_that_of_finite_differences),
        cmocka_unit_test(the_units_of_time_and_demand_change_no_choice),
        cmocka_unit_test(a_problem_with_nothing_to_gain_still_has_prices),
        cmocka_unit_test(a_feasible_shaped_cost_is_the_cost_in_other_units),
        cmocka_unit_test(the_savings_recipe_learns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
