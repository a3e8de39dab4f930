/* The built-in policy's kernel against the general path on the CPU: its choices, its gradients,
 * whole steps of the best recipe and NEA, and what those ask of the device. */
#include "evo/ea/evolve.h"
#include "infer/construct.h"
#include "infer/links/link_jobs.h"
#include "test/harness/calls.h"
#include "test/harness/work.h"
#include "test/support/planning.h"
#include "train/learning.h"
#include "train/link_check.h"
#include "train/trainer.h"

enum { GPU, CPU, SIDES };

static Device devices[SIDES];
static Error error;

static int set_up(void **state) {
    harness_reset();
    harness_settings.order = ORDER_SHUFFLED;
    devices[GPU] = test_device(cuda_backend(&error), 1);
    devices[CPU] = test_device(NULL, 1);
    return 0;
}

static int tear_down(void **state) {
    device_close(&devices[GPU]);
    device_close(&devices[CPU]);
    return 0;
}

static Worker *worker_of(int side) {
    return devices[side].workers[0];
}

static void start_counting(void) {
    harness_counts = (HarnessCounts){0};
    harness_graphs = (HarnessGraphs){0};
}

/* A narrow one, with a number of heads that is no power of two. */
static ModelConfig small_config(void) {
    ModelConfig config = links_model.config;
    config.layers = 1, config.width = 12, config.heads = 3, config.feed_forward = 8;
    return config;
}

static void open_policies(Policy policies[SIDES], ModelConfig config, uint64_t seed) {
    for (int side = 0; side < SIDES; side++) {
        policy_open_as(&policies[side], &links_model, config, worker_of(side));
        parameters_randomise(&policies[side].parameters, worker_of(side), (Rng){.seed = seed});
    }
}

/* Every third one keeps a part of `old`, if that is given. */
static LinkDraw *draws_new(const LinkGraph *graph, int count, Rng *rng, const Route *old) {
    Arena *host = &worker_of(CPU)->host;
    LinkDraw *draws = TAKE(host, LinkDraw, count);
    for (int i = 0; i < count; i++) {
        draws[i] = (LinkDraw){rng, TAKE_ZEROS(host, Route, 1),
                              .trajectory = trajectory_new(graph, 0, host)};
        draws[i].route->stops = TAKE(host, Stop, graph->room);
        if (old && i % 3 == 1 && runs_along_links(graph, old))
            draws[i].trajectory.kept = keep_part(old, rng, host);
    }
    return draws;
}

static void run_job(const Policy *policy, float *gradient, LinkJob job) {
    LinkLaunch launch = launch_link_jobs(worker_of(GPU), policy, gradient, (LinkJobList){1, &job});
    assert_ok(finish_link_jobs(worker_of(GPU), &launch, &error), &error);
}

/* As a search draws. The GPU takes one launch for it. */
static void draw_on(int side, const Policy policies[SIDES], LinkJob job) {
    LinkState seen = observe_links(job.graph, &job.network, &worker_of(side)->host);
    LinkPass pass = {&(Tape){.worker = worker_of(side)},
                     &policies[side],
                     .greedy = job.greedy,
                     .temperature = job.temperature,
                     .must_connect = job.must_connect,
                     .count = 1,
                     .states = &seen};
    start_counting();
    assert_ok(draw_routes(&pass, job.count, job.draws, &error), &error);
    assert_int_equal(harness_counts.launches, side == GPU);
}

static void assert_same_draws(int count, const LinkDraw *actual, const LinkDraw *expected) {
    for (const LinkDraw *a = actual, *b = expected; a < actual + count; a++, b++) {
        assert_int_equal(a->trajectory.count, b->trajectory.count);
        assert_memory_equal(a->trajectory.choices, b->trajectory.choices,
                            b->trajectory.count * sizeof(int32_t));
        assert_true(routes_run_alike(a->route, b->route));
        assert_int_equal(a->covered, b->covered);
        assert_close(a->minutes, b->minutes, 1e-4);
        assert_close(a->log_probability, b->log_probability, 1e-3);
    }
}

/* Returns the CPU's draws. */
static LinkDraw *draw_on_both(const Policy policies[SIDES], LinkJob job) {
    Rng rngs[SIDES] = {*job.rng, *job.rng};
    LinkJob jobs[SIDES] = {job, job};
    for (int side = 0; side < SIDES; side++) {
        jobs[side].rng = &rngs[side];
        jobs[side].draws = draws_new(job.graph, job.count, &rngs[side],
                                     job.network.count ? job.network.routes : NULL);
        draw_on(side, policies, jobs[side]);
    }
    assert_same_draws(job.count, jobs[GPU].draws, jobs[CPU].draws);
    assert_int_equal(rngs[GPU].position, rngs[CPU].position);
    *job.rng = rngs[CPU];
    return jobs[CPU].draws;
}

static void learn_on_both(const Policy policies[SIDES], const Instance *instance, LinkJob job) {
    const Parameters *all = &policies[CPU].parameters;
    float *gradients[] = {parameters_array(all, worker_of(GPU)),
                          parameters_array(all, worker_of(CPU))};
    float *weights = TAKE(&worker_of(CPU)->host, float, job.count);
    float *logs = TAKE(&worker_of(CPU)->host, float, job.count);
    for (int i = 0; i < job.count; i++)
        weights[i] = (float)rng_between(job.rng, -1, 1);
    job.task = LINKS_LEARN, job.weights = weights, job.greedy = job.must_connect = false;
    run_job(&policies[GPU], gradients[GPU], job);
    for (int i = 0; i < job.count; i++)
        logs[i] = job.draws[i].log_probability;
    Environment environment = {instance, .worker = worker_of(CPU)};
    learn_from(&(Learning){&environment, &policies[CPU], .gradient = gradients[CPU]},
               (LinkJobList){1, &job});
    for (int i = 0; i < job.count; i++)
        assert_close(logs[i], job.draws[i].log_probability, 1e-3);
    assert_same_gradients(all, DOWNLOAD(worker_of(GPU), gradients[GPU], all->size), gradients[CPU]);
}

/* From a network of so many routes, of which the first is fixed for odd seeds. */
static void compare_on_a_city(ModelConfig config, InstanceKind kind, int routes, int count,
                              uint64_t seed) {
    Policy policies[SIDES];
    Instance instance;
    Rng rng = {.seed = seed};
    open_policies(policies, config, seed);
    assert_ok(instance_open(&instance, kind, rng, &error), &error);
    LinkGraph *graph = (LinkGraph *)instance_graph(&instance);
    Problem problem = *graph->problem;
    graph->problem = &problem;
    link_graph_upload(graph, worker_of(GPU));
    Network network = network_new(routes, graph->room);
    LinkJob job = {LINKS_DRAW, graph, .states = 1, .count = 1, .rng = &rng};
    for (; network.count < routes; job.network = network) {
        job.draws = draws_new(graph, 1, &rng, NULL);
        draw_on(CPU, policies, job);
        route_copy(network_add(&network), job.draws->route);
    }
    if (seed % 2 && routes) {
        problem.fixed = (Network){.count = 1, .routes = job.network.routes++};
        job.network.count--;
    }
    job.count = count, job.greedy = seed % 5 == 4, job.must_connect = seed % 3 == 1;
    job.temperature = seed % 4 ? 0 : 2;
    job.draws = draw_on_both(policies, job);
    learn_on_both(policies, &instance, job);
    network_free(&network);
    instance_close(&instance);
}

static void routes_and_gradients_match_the_general_path(void **state) {
    for (uint64_t seed = 0; seed < 12; seed++) {
        harness_settings.order = seed / 4;
        InstanceKind kind = {8, 40, .for_service = seed / 2 % 2};
        compare_on_a_city(small_config(), kind, (int)seed % 7, 5, seed);
    }
    compare_on_a_city(links_model.config, (InstanceKind){20, 20, .for_service = true}, 3, 3, 12);
}

/* More stops, and more options at once, than a block has threads; and routes that share a bit. */
static void a_large_job_matches_too(void **state) {
    ModelConfig config = small_config();
    config.width = config.heads = 4;
    compare_on_a_city(config, (InstanceKind){260, 260, .limits = {9, 3, 5}}, 2, 90, 2);
    compare_on_a_city(config, (InstanceKind){20, 20, .limits = {140, 2, 3}}, 135, 2, 3);
}

static void a_weight_that_is_no_number_is_reported(void **state) {
    Policy policies[SIDES];
    open_policies(policies, small_config(), 0);
    CALL(worker_of(GPU), upload, policies[GPU].parameters.values, &(float){NAN}, sizeof(float));
    Problem problem = test_problem(9, (Limits){3, 2, 6}, 0);
    Plan plan;
    assert_false(plan_network(&devices[GPU], &problem, &policies[GPU],
                              (PlanSettings){METHOD_LC, .samples = 1}, &NO_WATCH, &plan, &error));
    assert_contains(error.message, "not a number");
    solution_free(&plan.best);
    test_problem_free(&problem);
}

static void only_the_kernels_own_shapes_are_given_to_it(void **state) {
    Policy policy;
    for (int change = 0; change < 8; change++) {
        ModelConfig config = small_config();
        config.residual = change != 1, config.norm = change != 2;
        config.edge_messages = change != 3;
        config.feed_forward = change == 4 ? 0 : change == 5 ? 6 : 8;
        config.width = change == 6 ? 9 : 12;
        policy_open_as(&policy, &links_model, config, worker_of(GPU));
        if (change == 7)
            parameter_add(&policy.parameters, "new", "weight", 1, 1, 0);
        assert_int_equal(link_jobs_suit(&policy, worker_of(GPU)), change == 0);
        assert_false(link_jobs_suit(&policy, worker_of(CPU)));
    }
}

/* Marks the scalars that the step had, of which each loss has its own. */
static void step_together(Trainer *const trainers[SIDES], bool had[BEST_SCALARS]) {
    for (int side = 0; side < SIDES; side++)
        assert_ok(trainer_step(trainers[side], &error), &error);
    int step = trainers[CPU]->steps - 1;
    StepRecord a = trainers[GPU]->history[step], b = trainers[CPU]->history[step];
    assert_close(a.cost, b.cost, 1e-6);
    assert_close(a.feasible, b.feasible, 1e-6);
    assert_close(a.validation_cost, b.validation_cost, 1e-5);
    assert_close(a.policy_loss, b.policy_loss, 1e-4 * (1 + fabsf(b.policy_loss)));
    for (int s = 0; s < BEST_SCALARS; s++) {
        double actual = trainers[GPU]->last.scalars[s], expected = trainers[CPU]->last.scalars[s];
        assert_true(isnan(expected) ? isnan(actual) : fabs(actual - expected) < 1e-4);
        had[s] |= !isnan(expected);
    }
}

static Recipe short_recipe(ModelConfig config, int cities, int stops) {
    Recipe recipe = best_recipe(7);
    recipe.config = config, recipe.cities = cities, recipe.stops = stops;
    recipe.limits = (Limits){3, 2, 6};
    recipe.epochs = 2, recipe.passes = recipe.imitation_epochs = 1;
    return recipe;
}

/* An epoch of imitation and one of REINFORCE. Returns the most calls that a step made. */
static long train_together(Recipe recipe, bool counted) {
    Trainer *trainers[SIDES];
    long most = 0;
    bool had[BEST_SCALARS] = {0};
    for (int side = 0; side < SIDES; side++)
        assert_ok(trainers[side] = trainer_new(&devices[side], NULL, recipe, &error), &error);
    for (int step = 0; step < trainer_total_steps(trainers[CPU]); step++) {
        start_counting();
        step_together(trainers, had);
        bool validated = (step + 1) % trainers[CPU]->steps_per_epoch == 0;
        if (counted && !validated) {
            print_message("step %d: %ld calls, %ld waits\n", step, harness_calls(),
                          harness_counts.synchronisations);
            assert_in_range(harness_counts.synchronisations, 1, 2);
            most = harness_calls() > most ? harness_calls() : most;
        }
        assert_true(!counted || !step || !harness_counts.allocations.count);
        const Parameters *all = &trainers[CPU]->learner.policy.parameters;
        assert_same_gradients(all, DOWNLOAD(worker_of(GPU), trainers[GPU]->gradients, all->size),
                              trainers[CPU]->gradients);
    }
    for (int s = 0; counted && s < BEST_SCALARS; s++)
        assert_true(had[s]);
    for (int side = 0; side < SIDES; side++)
        trainer_free(trainers[side]);
    return most;
}

/* The recipe's own batches and rollouts. The shape of the policy changes no count. */
static void training_steps_match_the_cpu_in_few_calls(void **state) {
    assert_in_range(train_together(short_recipe(small_config(), 20, 8), true), 1, 300);
}

static void training_of_another_shape_takes_the_general_path(void **state) {
    Recipe recipe = short_recipe(small_config(), MIN_TRAINING_CITIES, 6);
    recipe.config.norm = false;
    recipe.epochs = 1, recipe.batch_size = 9;
    train_together(recipe, false);
}

static void mutate(const Planner *planner, int steps, Solution *best) {
    Evolution evolution = {10, 1, steps, {mutate_rebuild, mutate_terminal}, .rng = {.seed = 4}};
    assert_ok(evolve(planner, evolution, best, &(long){0}, &error), &error);
}

/* The default population, for so many steps after one to warm up. It leaves their counts. */
static void evolve_together(const Policy policies[SIDES], const Problem *problem, int steps) {
    Solution best[SIDES];
    Planner planners[SIDES];
    for (int side = 0; side < SIDES; side++) {
        Planner *planner = &planners[side];
        assert_ok(
            planner_open(planner, &devices[side], problem, &policies[side], 0, &NO_WATCH, &error),
            &error);
        best[side] = solution_new(planner);
        assert_ok(construct(planner, (Sampling){.samples = 1}, &best[side], &(long){0}, &error),
                  &error);
        mutate(planner, 1, &best[side]);
    }
    double before = best[CPU].outcome.cost;
    start_counting();
    for (int side = 0; side < SIDES; side++)
        mutate(&planners[side], steps, &best[side]);
    assert_same_routes(&best[GPU].network, &best[CPU].network);
    assert_close(best[GPU].outcome.cost, best[CPU].outcome.cost, 1e-6);
    assert_true(best[CPU].outcome.cost < before);
    for (int side = 0; side < SIDES; side++)
        solution_free(&best[side]);
}

/* In a city that is just large enough for the most launches. */
static void a_hundred_mutations_match_the_cpu_in_few_calls(void **state) {
    Policy policies[] = {test_policy(&devices[GPU]), test_policy(&devices[CPU])};
    Problem problem = test_problem(33, (Limits){5, 2, 12}, 3);
    evolve_together(policies, &problem, 10);
    print_message("%ld calls, %ld waits, %ld graphs launched\n", harness_calls(),
                  harness_counts.synchronisations, harness_graphs.launched);
    assert_in_range(harness_calls(), 1, 150);
    assert_in_range(harness_counts.synchronisations, 1, 12);
    assert_int_equal(harness_counts.allocations.count, 0);
    assert_int_equal(harness_graphs.launched, 10);
    test_problem_free(&problem);
}

/* Few stops are terminals, so some routes are trapped, and their networks are judged again. */
static void trapped_routes_and_other_shapes_evolve_alike(void **state) {
    Problem problem = test_problem(12, (Limits){3, 2, 8}, 3);
    for (int stop = 0; stop < problem.city->stops; stop++)
        problem.city->terminal[stop] = stop % 4 == 0;
    for (int fused = 0; fused < 2; fused++) {
        Policy policies[SIDES];
        ModelConfig config = small_config();
        config.norm = fused;
        open_policies(policies, config, 1);
        evolve_together(policies, &problem, 4);
        assert_true(harness_counts.synchronisations > 4);
    }
    test_problem_free(&problem);
}

static void run_wrongly(Queue *queue, const LinkJobs *op) {
    LinkJobs wrong = *op;
    wrong.shape.heads = op->gradient ? 2 : op->shape.heads;
    devices[GPU].backend->links->run(queue, &wrong);
}

static void append_nothing(Queue *queue, const LinkAppend *op) {
}

static void the_check_of_agreement_notices_wrong_kernels(void **state) {
    Backend broken = *devices[GPU].backend;
    LinkKernels kernels = *broken.links;
    assert_ok(link_kernels_agree(&broken, devices[CPU].backend, &error), &error);
    kernels.run = run_wrongly;
    broken.links = &kernels;
    assert_false(link_kernels_agree(&broken, devices[CPU].backend, &error));
    assert_contains(error.message, "gradients differ");
    kernels = *devices[GPU].backend->links;
    kernels.append = append_nothing;
    assert_false(link_kernels_agree(&broken, devices[CPU].backend, &error));
    assert_contains(error.message, "journeys");
}

#define ON_BOTH(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH(routes_and_gradients_match_the_general_path),
        ON_BOTH(a_large_job_matches_too),
        ON_BOTH(a_weight_that_is_no_number_is_reported),
        ON_BOTH(only_the_kernels_own_shapes_are_given_to_it),
        ON_BOTH(training_steps_match_the_cpu_in_few_calls),
        ON_BOTH(training_of_another_shape_takes_the_general_path),
        ON_BOTH(a_hundred_mutations_match_the_cpu_in_few_calls),
        ON_BOTH(trapped_routes_and_other_shapes_evolve_alike),
        ON_BOTH(the_check_of_agreement_notices_wrong_kernels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
