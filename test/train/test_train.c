#include <math.h>

#include "test/support/planning.h"
#include "train/files.h"
#include "train/run.h"

typedef struct {
    Device device;
    Dataset *cities;
    Trainer *trainer;
    RunFiles files;
} Training;

/* Small cities and short networks, so that a step takes milliseconds. */
static void training_open(Training *training, int cities, int epochs, int threads,
                          const char *name) {
    Error error;
    Recipe recipe = paper_recipe(3);
    recipe.limits = (Limits){3, 2, 6};
    recipe.epochs = epochs;
    recipe.batch_size = 16;
    training->device = test_device(NULL, threads);
    training->cities = dataset_generate(cities, 8, 0, &error);
    training->trainer = trainer_new(&training->device, training->cities, recipe, &error);
    assert_ok(training->trainer, &error);
    training->files = run_files_new(scratch_path(name));
}

static void training_close(Training *training) {
    run_files_free(&training->files);
    trainer_free(training->trainer);
    dataset_free(training->cities);
    device_close(&training->device);
}

static void a_short_run_lowers_the_validation_cost(void **state) {
    Error error;
    Training training;
    training_open(&training, 1600, 2, 2, "learns");
    double before;
    assert_ok(trainer_calibrate(training.trainer, &error) &&
                  trainer_validate(training.trainer, &before, &error),
              &error);
    while (training.trainer->steps < trainer_total_steps(training.trainer))
        assert_ok(trainer_step(training.trainer, &error), &error);
    /* At so small a batch an epoch can undo the one before it, and the best one is kept. */
    const StepRecord *kept =
        trainer_epoch_end(training.trainer, trainer_best_epoch(training.trainer));
    const StepRecord *last = trainer_epoch_end(training.trainer, 2);
    assert_true(kept->validation_cost < 0.7 * before);
    assert_true(last->baseline_loss < 0.5 * training.trainer->history[0].baseline_loss);
    training_close(&training);
}

static void stop_every_other_step(void *listener, const Progress *progress) {
    if ((int)progress->done % 2 == 0)
        atomic_store((atomic_bool *)listener, true);
}

static void threads_and_interruptions_leave_the_weights_as_they_are(void **state) {
    Error error;
    Training training;
    training_open(&training, 50, 3, 1, "unbroken");
    assert_ok(run_training(training.trainer, &training.files, &(Watch){0}, &error), &error);
    training_close(&training);

    int runs = 0;
    for (bool finished = false; !finished; runs++) {
        atomic_bool stop = false;
        training_open(&training, 50, 3, 2 + runs % 2, "broken");
        assert_ok(!runs || read_state(training.trainer, training.files.state, &error), &error);
        Watch watch = {.interrupted = &stop, .listen = stop_every_other_step, .listener = &stop};
        assert_ok(run_training(training.trainer, &training.files, &watch, &error), &error);
        finished = training.trainer->steps == trainer_total_steps(training.trainer);
        training_close(&training);
    }
    assert_int_equal(runs, 5); /* nine steps, two at a time */
    assert_same_files(scratch_path("unbroken"), scratch_path("broken"));
}

static void the_best_epoch_is_kept(void **state) {
    Error error;
    Training training;
    training_open(&training, 50, 2, 1, "best");
    Trainer *trainer = training.trainer;
    assert_ok(trainer_calibrate(trainer, &error), &error);
    while (trainer->steps < trainer->steps_per_epoch)
        assert_ok(trainer_step(trainer, &error), &error);
    trainer->history[trainer->steps - 1].validation_cost = 0.01f; /* no later epoch can do better */
    assert_ok(write_best_policy(trainer, scratch_path("first"), &error), &error);
    assert_ok(run_training(trainer, &training.files, &(Watch){0}, &error), &error);
    assert_int_equal(trainer->steps, 2 * trainer->steps_per_epoch);
    assert_same_files(scratch_path("first"), scratch_path("best"));
    training_close(&training);
}

static void a_nan_stops_the_run_and_keeps_its_files(void **state) {
    Error error;
    Training training;
    training_open(&training, 50, 1, 1, "good");
    assert_ok(run_training(training.trainer, &training.files, &(Watch){0}, &error), &error);
    assert_ok(write_state(training.trainer, scratch_path("copy.state"), &error), &error);
    training_close(&training);

    training_open(&training, 50, 2, 1, "good");
    assert_ok(read_state(training.trainer, training.files.state, &error), &error);
    training.trainer->learner.policy.parameters.values[0] = NAN;
    assert_false(run_training(training.trainer, &training.files, &(Watch){0}, &error));
    assert_contains(error.message, "not a number");
    assert_same_files(scratch_path("good.state"), scratch_path("copy.state"));
    training_close(&training);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_short_run_lowers_the_validation_cost),
        cmocka_unit_test(threads_and_interruptions_leave_the_weights_as_they_are),
        cmocka_unit_test(the_best_epoch_is_kept),
        cmocka_unit_test(a_nan_stops_the_run_and_keeps_its_files),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
