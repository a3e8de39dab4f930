/* Training as a library caller has it. */
#include "api/train.h"
#include "test/support/planning.h"
#include "test/support/program.h"

static Error error;

static TrainOptions short_run(const char *name) {
    TrainOptions options = train_defaults();
    options.cities = 10, options.epochs = 2, options.batch_size = 5;
    options.policy = "savings"; /* much the quicker */
    options.out = scratch_path(name);
    return options;
}

static bool train_on(const Backend *backend, TrainOptions options, Watch watch,
                     TrainStatus *status) {
    Device device = test_device(backend, 1);
    TrainResult result;
    bool ok = train_policy(&device, &options, &watch, (TrainListener){0}, &result, &error);
    *status = result.status;
    train_result_free(&result);
    device_close(&device);
    return ok;
}

static void the_library_gives_what_the_command_does(void **state) {
    TrainStatus status;
    assert_ok(train_on(NULL, short_run("library"), (Watch){0}, &status), &error);
    assert_int_equal(status.steps, 4);
    assert_status(RUN("train", "--policy", "savings", "--cities", "10", "--epochs", "2",
                      "--batch-size", "5", "--device", "cpu", "--out", scratch_path("command")),
                  0);
    assert_same_files(scratch_path("library"), scratch_path("command"));
}

static void wrong_options_are_named(void **state) {
    enum { CASES = 6 };
    TrainOptions wrong[CASES];
    for (int i = 0; i < CASES; i++)
        wrong[i] = short_run("wrong");
    wrong[0].batch_size = -1;
    wrong[1].policy = "oracle";
    wrong[2].entropy = 0;
    wrong[3].data = "cities.gz";
    wrong[4].recipe = RECIPE_BEST, wrong[4].rollouts = 1;
    wrong[5].recipe = 7;
    const char *messages[CASES] = {
        "`batch_size` must be from 1",     "no `policy` named 'oracle'",
        "`entropy` go with `recipe` best", "`cities` or `data`, not both",
        "`rollouts` must be from 2",       "`recipe` must be"};
    for (int i = 0; i < CASES; i++) {
        assert_false(train_on(NULL, wrong[i], (Watch){0}, &(TrainStatus){0}));
        assert_int_equal(error.kind, ERROR_INPUT);
        assert_contains(error.message, messages[i]);
    }
}

static const Backend *cpu;
static atomic_bool stop;
static int routings_left;

static void route_and_count(Queue *queue, const AllPairs *op) {
    cpu->transit.all_pairs(queue, op);
    if (--routings_left == 0)
        stop = true;
}

/* Each run is interrupted a little later, so stops fall in calibration, steps and validation. */
static void a_run_stopped_anywhere_resumes_to_the_same_weights(void **state) {
    Backend counted = *(cpu = choose_cpu(NULL, &error));
    counted.transit.all_pairs = route_and_count;
    TrainOptions options = short_run("unbroken");
    options.cities = 25, options.batch_size = 12; /* so that validation has two shards */
    TrainStatus status;
    routings_left = 0;
    assert_ok(train_on(&counted, options, (Watch){0}, &status), &error);
    int routings = -routings_left, stops = 0;
    for (int at = 5; at < routings; at += at < routings / 2 ? 170 : 37) {
        char name[32];
        snprintf(name, sizeof name, "broken%d", at);
        options.out = scratch_path(name), options.resume = true;
        stop = false;
        routings_left = at;
        assert_ok(train_on(&counted, options, (Watch){.interrupted = &stop}, &status), &error);
        assert_in_range(-routings_left, 0, 11); /* the rest of one shard */
        stops += status.steps < status.total_steps;
        assert_ok(train_on(NULL, options, (Watch){0}, &status), &error);
        assert_same_files(options.out, scratch_path("unbroken"));
    }
    assert_true(stops > 6);
}

static void a_deadline_that_has_passed_allows_one_step(void **state) {
    TrainOptions options = short_run("late");
    options.resume = true;
    for (int run = 1; run <= 4; run++) {
        TrainStatus status;
        assert_ok(train_on(NULL, options, (Watch){.deadline = 1e-9}, &status), &error);
        assert_int_equal(status.steps, run);
    }
}

static void *refuse(Queue *queue, size_t bytes) {
    out_of_memory();
}

static void running_out_of_memory_is_an_error(void **state) {
    Backend starved = plain_backend;
    starved.allocate = refuse;
    assert_false(train_on(&starved, short_run("starved"), (Watch){0}, &(TrainStatus){0}));
    assert_contains(error.message, "out of memory");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_library_gives_what_the_command_does),
        cmocka_unit_test(wrong_options_are_named),
        cmocka_unit_test(a_run_stopped_anywhere_resumes_to_the_same_weights),
        cmocka_unit_test(a_deadline_that_has_passed_allows_one_step),
        cmocka_unit_test(running_out_of_memory_is_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
