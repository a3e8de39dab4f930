/* The best recipe: its teacher, each of its losses, and its stored networks. */
#include <stdlib.h>
#include <string.h>

#include "test/support/planning.h"
#include "train/demonstrations.h"
#include "train/imitation.h"
#include "train/rebuilding.h"
#include "train/trainer.h"
#include "train/whole_networks.h"

static Error error;

enum { ROUTES = 0, LINES = 3, CITIES = 4 };

/* It must not move. */
typedef struct {
    Recipe recipe;
    Device device;
    Demonstrations *shown;
    Instance *instance;
    Environment environment;
    Policy policy;
    Adam adam;
    Rng rng;
    Learning learning;
    int steps;
} Bench;

static void bench_open(Bench *bench, int index) {
    *bench = (Bench){best_recipe(0), .device = test_device(NULL, 1)};
    bench->recipe.cities = CITIES;
    bench->recipe.stops = 24;
    Worker *worker = bench->device.workers[0];
    bench->shown = demonstrations_new(&bench->recipe);
    assert_ok(demonstrate(bench->shown, 1, &index, 1, &(Watch){0}, &error), &error);
    assert_true(bench->shown->all[index].network.count > 0);
    bench->instance = borrow_instance(bench->shown, index, &error);
    assert_int_equal(bench->instance->for_service, index == LINES);
    bench->environment = environment_new(bench->instance, worker);
    ModelConfig config = links_model.config;
    config.layers = 1;
    policy_open_as(&bench->policy, &links_model, config, worker);
    parameters_randomise(&bench->policy.parameters, worker, bench->rng);
    bench->adam = adam_new(&bench->policy.parameters, worker, 2e-3f, 0, 1);
    bench->learning =
        (Learning){&bench->environment, &bench->policy,
                   parameters_array(&bench->policy.parameters, worker), 1, &bench->rng};
}

static void bench_close(Bench *bench) {
    demonstrations_free(bench->shown);
    device_close(&bench->device);
}

static void update(Bench *bench) {
    const Parameters *all = &bench->policy.parameters;
    adam_step(&bench->adam, all, bench->device.workers[0], bench->learning.gradient,
              ++bench->steps);
    memset(bench->learning.gradient, 0, (size_t)all->size * sizeof(float));
}

static int by_size(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median_cost(Bench *bench) {
    double costs[25];
    for (int i = 0; i < COUNT_OF(costs); i++) {
        NetworkRollout rollout;
        assert_ok(
            roll_out_network(&bench->environment, &bench->policy, &bench->rng, &rollout, &error),
            &error);
        costs[i] = rollout.cost;
        network_free(&rollout.network);
    }
    qsort(costs, COUNT_OF(costs), sizeof *costs, by_size);
    return costs[COUNT_OF(costs) / 2];
}

static void imitation_closes_most_of_the_gap_to_the_teacher(void **state) {
    for (int index = ROUTES; index <= LINES; index += LINES) {
        Bench bench;
        bench_open(&bench, index);
        const Network *teachers = &bench.shown->all[index].network;
        bool feasible;
        double goal = network_cost(&bench.environment, teachers, &feasible);
        double gap = median_cost(&bench) - goal;
        assert_true(feasible && gap > 0.05 * goal);
        for (int step = 0; step < 400; step++) {
            imitate_network(&bench.learning, teachers, 2);
            update(&bench);
        }
        assert_close(median_cost(&bench), goal, gap / 2);
        bench_close(&bench);
    }
}

static void reinforce_alone_lowers_the_cost_of_whole_networks(void **state) {
    Bench bench;
    bench_open(&bench, ROUTES);
    double goal = network_cost(&bench.environment, &bench.shown->all[ROUTES].network, NULL);
    double gap = median_cost(&bench) - goal;
    for (int step = 0; step < 60; step++) {
        assert_ok(learn_from_networks(&bench.learning, 6, &(WholeNetworksResult){0}, &error),
                  &error);
        update(&bench);
    }
    assert_true(median_cost(&bench) - goal < gap / 2);
    bench_close(&bench);
}

/* Each is replayed by chance, so its weight is a mean over many draws. */
static void a_network_weighs_as_its_cost_differs_from_the_mean(void **state) {
    enum { GROUP = 4, DRAWS = 2000 };
    Bench bench;
    bench_open(&bench, ROUTES);
    const double costs[][GROUP] = {{5, 1, 4, 6}, {2, 2, 2, 2}};
    double means[COUNT_OF(costs)][GROUP] = {0};
    NetworkRollout all[GROUP];
    for (int k = 0; k < GROUP; k++)
        plan_rollout(&bench.environment, &bench.rng, &all[k]);
    assert_true(all[0].draws->rng->stream != all[1].draws->rng->stream);
    for (int draw = 0; draw < DRAWS * COUNT_OF(costs); draw++) {
        WorkerMark mark = worker_mark(bench.environment.worker);
        for (int k = 0; k < GROUP; k++)
            all[k].cost = costs[draw / DRAWS][k], all[k].weight = 0;
        weigh_networks(&bench.learning, GROUP, all);
        for (int k = 0; k < GROUP; k++)
            means[draw / DRAWS][k] += all[k].weight / DRAWS;
        worker_rewind(bench.environment.worker, mark);
    }
    const double against_the_best[] = {-1.0 / 3, 1, 0, -2.0 / 3};
    assert_true(means[0][1] < 0);
    for (int k = 0; k < GROUP; k++) {
        assert_close(means[0][k] / means[0][1], against_the_best[k], 0.04);
        assert_close(means[1][k], 0, 0);
        network_free(&all[k].network);
    }
    bench_close(&bench);
}

static void a_batch_is_taken_largest_first(void **state) {
    Recipe recipe = best_recipe(0);
    recipe.cities = CITIES;
    Demonstrations *shown = demonstrations_new(&recipe);
    shown->all[0].network = network_of("0-1-2");
    shown->all[1].network = network_of("0-1 1-2");
    shown->all[3].network = network_of("2-1-0");
    Arena arena = {0};
    const int *order = largest_first(shown, CITIES, (int[]){2, 3, 0, 1}, &arena);
    assert_memory_equal(order, ((int[]){1, 3, 0, 2}), CITIES * sizeof *order);
    arena_free(&arena);
    demonstrations_free(shown);
}

static void reinforce_alone_improves_the_lines_on_offer(void **state) {
    Bench bench;
    bench_open(&bench, LINES);
    const Network *teachers = &bench.shown->all[LINES].network;
    RebuildingResult results[2];
    for (int i = 0; i < 2; i++) {
        for (int step = 0; i && step < 100; step++) {
            assert_ok(learn_rebuilding(&bench.learning, (Rebuilding){2, 8, 0.02}, teachers,
                                       &results[i], &error),
                      &error);
            update(&bench);
        }
        Learning measuring = {&bench.environment, &bench.policy, .rng = &(Rng){0}};
        assert_ok(
            learn_rebuilding(&measuring, (Rebuilding){40, 4, 0}, teachers, &results[i], &error),
            &error);
    }
    assert_true(results[1].shortfall < 0.7 * results[0].shortfall);
    bench_close(&bench);
}

static void the_teachers_networks_survive_a_state_and_damage_is_refused(void **state) {
    Bench bench;
    bench_open(&bench, LINES);
    const Network *teachers = &bench.shown->all[LINES].network;
    Checkpoint file = {0};
    demonstrations_store(bench.shown, &file);
    float *numbers = (float *)(void *)file.data;
    /* An instance too many, a route longer than the list, a stop too many, and no headway. */
    const struct {
        int at;
        float value;
    } faults[] = {{0, LINES}, {0, CITIES}, {2, 4000}, {4, 24}, {3, 0}};
    for (int i = 0; i < COUNT_OF(faults); i++) {
        float was = numbers[faults[i].at];
        numbers[faults[i].at] = faults[i].value;
        Demonstrations *read = demonstrations_new(&bench.recipe);
        Instance *instance =
            demonstrations_fetch(read, &file, &error) ? borrow_instance(read, LINES, &error) : NULL;
        assert_int_equal(instance != NULL, i == 0);
        if (instance) {
            assert_true(network_hash(&read->all[LINES].network) == network_hash(teachers));
            assert_false(read->all[ROUTES].solved);
            return_instance(read, LINES, instance);
        } else {
            assert_int_equal(error.kind, ERROR_INPUT);
        }
        demonstrations_free(read);
        numbers[faults[i].at] = was;
    }
    checkpoint_free(&file);
    bench_close(&bench);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(imitation_closes_most_of_the_gap_to_the_teacher),
        cmocka_unit_test(reinforce_alone_lowers_the_cost_of_whole_networks),
        cmocka_unit_test(a_network_weighs_as_its_cost_differs_from_the_mean),
        cmocka_unit_test(a_batch_is_taken_largest_first),
        cmocka_unit_test(reinforce_alone_improves_the_lines_on_offer),
        cmocka_unit_test(the_teachers_networks_survive_a_state_and_damage_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
