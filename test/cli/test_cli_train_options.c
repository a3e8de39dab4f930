/* The flags that change a recipe, and the care that `train` takes of files. */
#include <jansson.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "infer/models/model.h"
#include "test/support/planning.h"
#include "test/support/program.h"

#define STORED "test/compat/0.1.0/stored/"
static const char CITIES[] = STORED "cities.gz";

/* One step an epoch. */
#define TRAIN_ANY(out)                                                                             \
    "train", "--cities", "10", "--stops", "7", "--routes", "3", "--max-stops", "5", "--epochs",    \
        "1", "--device", "cpu", "--out", scratch_path(out)
#define TRAIN(out) TRAIN_ANY(out), "--layers", "1", "--width", "16"
#define SHAPE                                                                                      \
    "--layers", "2", "--width", "24", "--heads", "3", "--feed-forward", "8", "--residual", "yes",  \
        "--norm", "yes", "--edge-messages", "yes", "--sparse", "yes"

static Error error;
static Device device;

static Policy *load(const char *name) {
    Policy *policy = TAKE(&device.workers[0]->host, Policy, 1);
    assert_ok(policy_load(policy, device.workers[0], scratch_path(name), &error), &error);
    return policy;
}

/* The largest gap between a weight and `factor` times the other policy's. */
static double distance(const Policy *policy, double factor, const Policy *other) {
    double most = 0;
    assert_int_equal(policy->parameters.size, other->parameters.size);
    for (int i = 0; i < policy->parameters.size; i++)
        most =
            fmax(most, fabs(policy->parameters.values[i] - factor * other->parameters.values[i]));
    return most;
}

static void copy(const char *from, const char *name) {
    assert_status(program_wait(command_start(ARGUMENTS("cp", from, scratch_path(name)), NULL)), 0);
}

static void the_checkpoint_has_the_shape_and_recipe_that_were_asked_for(void **state) {
    assert_status(RUN(TRAIN("shaped"), SHAPE, "--optimiser", "adamw", "--lr", "0.25",
                      "--weight-decay", "0.5", "--min-stops", "3"),
                  0);
    assert_true(model_config_equal(load("shaped")->config,
                                   (ModelConfig){2, 24, 3, 8, true, true, true, true}));
    Checkpoint file;
    assert_ok(checkpoint_read(&file, POLICY_FILE, scratch_path("shaped"), &error), &error);
    json_t *recipe = checkpoint_note(&file, "recipe"), *value;
    json_t *wanted = json_pack("{s:i, s:b, s:s, s:f, s:f, s:i, s:i, s:i, s:i}", "width", 24, "norm",
                               true, "optimiser", "adamw", "policy_rate", 0.25, "policy_decay", 0.5,
                               "stops", 7, "routes", 3, "min_stops", 3, "max_stops", 5);
    const char *key;
    json_object_foreach(wanted, key, value) {
        if (!json_equal(value, json_object_get(recipe, key)))
            fail_msg("the recipe has another %s", key);
    }
    json_decref(wanted);
    json_decref(recipe);
    checkpoint_free(&file);
}

/* Adam's first step moves a weight by the rate, and AdamW's decay shrinks it by rate x decay. */
static void the_rate_and_the_decay_move_the_weights_as_defined(void **state) {
    assert_status(RUN(TRAIN("still"), "--lr", "0"), 0);
    assert_status(RUN(TRAIN("adam"), "--lr", "0.01", "--weight-decay", "0"), 0);
    assert_status(
        RUN(TRAIN("adamw"), "--lr", "0.01", "--weight-decay", "50", "--optimiser", "adamw"), 0);
    assert_close(distance(load("adam"), 1, load("still")), 0.01, 1e-5);
    assert_close(distance(load("adamw"), 0.5, load("still")), 0.01, 1e-5);
}

static void a_run_begins_from_its_init(void **state) {
    assert_status(RUN(TRAIN("first"), SHAPE), 0);
    const char *first = scratch_path("first");
    assert_status(
        RUN(TRAIN_ANY("second"), "--init", first, "--lr", "0", "--seed", "1", "--stops", "9"), 0);
    assert_close(distance(load("second"), 1, load("first")), 0, 0);
    assert_memory_equal(load("second")->normaliser.mean, load("first")->normaliser.mean,
                        load("first")->normaliser.count * sizeof(float));

    assert_status(RUN(TRAIN_ANY("whole"), "--init", first, "--epochs", "3"), 0);
    assert_status(RUN(TRAIN_ANY("parts"), "--init", first), 0);
    assert_bad_input(RUN(TRAIN("parts"), SHAPE, "--resume"), "had an --init with the checksum");
    assert_status(RUN(TRAIN_ANY("parts"), "--init", first, "--epochs", "3", "--resume"), 0);
    assert_same_files(scratch_path("whole"), scratch_path("parts"));
    assert_bad_input(RUN(TRAIN_ANY("parts"), "--init", scratch_path("whole"), "--resume"),
                     "--init");

    assert_bad_input(RUN(TRAIN_ANY("p"), "--init", first, "--layers", "3"), "layers is 2, not 3");
    assert_bad_input(RUN(TRAIN_ANY("p"), "--init", first, "--policy", "savings"),
                     "of the gatv2 policy");
    assert_status(RUN(TRAIN_ANY("tuned"), "--init", "builtin"), 0);
}

static void a_resume_names_all_that_differs(void **state) {
    assert_status(RUN(TRAIN("other")), 0);
    Run run = RUN(TRAIN("other"), "--resume", "--layers", "3", "--lr", "0.01", "--max-stops", "6",
                  "--optimiser", "adamw", "--residual", "yes");
    assert_bad_input(run, "that run had --layers 1, and this one has 3");
    assert_contains(run.err, "--lr 0.0016, and this one has 0.01");
    assert_contains(run.err, "--max-stops 5, and this one has 6");
    assert_contains(run.err, "--optimiser \"adam\", and this one has \"adamw\"");
    assert_contains(run.err, "--residual false, and this one has true");
    assert_null(strstr(run.err, "width"));

    copy(STORED "paper.state", "old.state");
    assert_bad_input(RUN("train", "--data", CITIES, "--batch-size", "5", "--seed", "1", "--resume",
                         "--heads", "8", "--out", scratch_path("old")),
                     "heads is 4, not 8");
}

/* Forty links connect any city of four stops, and none of twenty stops or more but by luck. */
static void varied_cities_take_the_size_and_limits_that_are_given(void **state) {
#define VARIED                                                                                     \
    "train", "--recipe", "savings", "--cities", "10", "--epochs", "1", "--out",                    \
        scratch_path("varied")
    assert_status(RUN(VARIED, "--stops", "4", "--max-stops", "2", "--routes", "40"), 0);
    const char *row = strchr(file_text(scratch_path("varied.log.csv")), '\n');
    for (int column = 0; column < 4; column++)
        row = strchr(row, ',') + 1;
    assert_close(strtod(row, NULL), 1, 0); /* the feasible share */
    assert_bad_input(RUN(VARIED, "--stops", "4", "--max-stops", "2", "--resume"),
                     "--routes 40, and this one has 0");
    assert_bad_input(RUN(VARIED, "--min-stops", "21"), "the 20 stops of the smallest city");
    assert_bad_input(RUN(VARIED, "--routes", "3", "--max-stops", "9"), "cannot connect the 150");
}

static void options_that_cannot_work_are_refused(void **state) {
    assert_bad_input(RUN(TRAIN("p"), "--width", "30"), "a multiple of --heads, which is 4");
    assert_bad_input(RUN(TRAIN("p"), "--policy", "savings", "--layers", "2"), "has no backbone");
    assert_bad_input(RUN(TRAIN("p"), "--stops", "40"), "allow at least 10 routes");
    assert_bad_input(RUN(TRAIN("p"), "--min-stops", "6"), "at least 6 stops and at most 5");
    assert_bad_input(RUN("train", "--data", CITIES, "--stops", "9"), "not both");
    assert_false(file_exists(scratch_path("p.events")));
}

static void a_collapse_is_warned_of_once(void **state) {
    Run run = RUN(TRAIN("deep"), "--layers", "8", "--epochs", "2");
    const char *warning = strstr(run.err, "warning: at step 0, the backbone has collapsed");
    assert_non_null(warning);
    assert_null(strstr(strchr(warning, '\n'), "collapsed"));
    run = RUN(TRAIN("alive"), SHAPE);
    assert_status(run, 0);
    assert_null(strstr(run.err, "collapsed"));
}

static void an_unfinished_run_is_kept_and_can_still_be_resumed(void **state) {
    assert_status(RUN(TRAIN("kept/p"), "--epochs", "3", "--time-limit", "0.001"), 1);
    copy(scratch_path("kept/p.state"), "before.state");
    assert_bad_input(RUN(TRAIN("kept/p"), "--width", "30"), "--width");
    assert_false(file_exists(scratch_path("kept/backup-1")));
    Run run = RUN(TRAIN("kept/p"), "--epochs", "3");
    assert_status(run, 0);
    assert_contains(run.err, scratch_path("kept/backup-1"));
    assert_same_files(scratch_path("kept/backup-1/p.state"), scratch_path("before.state"));
    assert_true(file_exists(scratch_path("kept/backup-1/p.events/events.out.tfevents.routeloom")));
    run = RUN(TRAIN("kept/backup-1/p"), "--epochs", "3", "--resume");
    assert_contains(run.err, "from step 1 of 3");
    assert_same_files(scratch_path("kept/backup-1/p"), scratch_path("kept/p"));

    /* A finished run is simply replaced, whichever release made it. A damaged one may be either. */
    assert_status(RUN(TRAIN("kept/p")), 0);
    copy(STORED "paper.state", "kept/p.state");
    assert_status(RUN(TRAIN("kept/p")), 0);
    assert_false(file_exists(scratch_path("kept/backup-2")));
    scratch_file("kept/p.state", "cut");
    assert_status(RUN(TRAIN("kept/p")), 0);
    assert_string_equal(file_text(scratch_path("kept/backup-2/p.state")), "cut");
}

static void no_input_is_overwritten(void **state) {
    const char *outputs[] = {"in", "in.state", "in.log.csv", "in.curve.svg"};
    for (int i = 0; i < COUNT_OF(outputs); i++) {
        const char *input = scratch_path(outputs[i]), *alias = scratch_path("alias");
        copy(CITIES, outputs[i]);
        assert_bad_input(RUN("train", "--data", input, "--out", scratch_path("in")), input);
        assert_same_files(input, CITIES);
        assert_int_equal(unlink(input) + symlink(input, alias), 0);
        copy(STORED "best.safetensors", outputs[i]);
        assert_bad_input(RUN(TRAIN_ANY("in"), "--init", alias), input);
        assert_same_files(input, STORED "best.safetensors");
        assert_int_equal(unlink(input) + unlink(alias), 0);
    }
}

static void a_second_run_into_the_same_files_is_refused(void **state) {
    Run first = START(TRAIN("busy/p"), "--epochs", "100000");
    program_await_message(first, "epoch 2 of");
    Run second = RUN(TRAIN("busy/p"));
    assert_status(program_signal(first, SIGINT), 1);
    assert_bad_input(second, "another run");
    assert_false(file_exists(scratch_path("busy/backup-1")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_checkpoint_has_the_shape_and_recipe_that_were_asked_for),
        cmocka_unit_test(the_rate_and_the_decay_move_the_weights_as_defined),
        cmocka_unit_test(a_run_begins_from_its_init),
        cmocka_unit_test(a_resume_names_all_that_differs),
        cmocka_unit_test(varied_cities_take_the_size_and_limits_that_are_given),
        cmocka_unit_test(options_that_cannot_work_are_refused),
        cmocka_unit_test(a_collapse_is_warned_of_once),
        cmocka_unit_test(an_unfinished_run_is_kept_and_can_still_be_resumed),
        cmocka_unit_test(no_input_is_overwritten),
        cmocka_unit_test(a_second_run_into_the_same_files_is_refused),
    };
    device = test_device(NULL, 1);
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    device_close(&device);
    return failed;
}
