#include <math.h>

#include "test/support/planning.h"
#include "train/files.h"
#include "train/run.h"

typedef struct {
    Device device;
    Dataset *cities;
    Trainer *trainer;
    RunFiles files;
} Gym;

/* Small cities and short networks, so that a step takes milliseconds. */
static void gym_open(Gym *gym, int cities, int epochs, int threads, const char *name) {
    Error error;
    Recipe recipe = paper_recipe(3);
    recipe.limits = (Limits){3, 2, 6};
    recipe.epochs = epochs;
    recipe.batch_size = 16;
    gym->device = test_device(NULL, threads);
    gym->cities = dataset_generate(cities, 8, 0, &error);
    gym->trainer = trainer_new(&gym->device, gym->cities, recipe, &error);
    assert_ok(gym->trainer, &error);
    gym->files = run_files_new(scratch_path(name));
}

static void gym_close(Gym *gym) {
    run_files_free(&gym->files);
    trainer_free(gym->trainer);
    dataset_free(gym->cities);
    device_close(&gym->device);
}

static void a_short_run_lowers_the_validation_cost(void **state) {
    Error error;
    Gym gym;
    gym_open(&gym, 1600, 2, 2, "learns");
    double before;
    assert_ok(trainer_calibrate(gym.trainer, &error) &&
                  trainer_validate(gym.trainer, &before, &error),
              &error);
    while (gym.trainer->steps < trainer_total_steps(gym.trainer))
        assert_ok(trainer_step(gym.trainer, &error), &error);
    /* At so small a batch an epoch can undo the one before it, and the best one is kept. */
    const StepRecord *kept = trainer_epoch_end(gym.trainer, trainer_best_epoch(gym.trainer));
    const StepRecord *last = trainer_epoch_end(gym.trainer, 2);
    assert_true(kept->validation_cost < 0.7 * before);
    assert_true(last->baseline_loss < 0.5 * gym.trainer->history[0].baseline_loss);
    gym_close(&gym);
}

static void stop_every_other_step(void *listener, const Progress *progress) {
    if ((int)progress->done % 2 == 0)
        atomic_store((atomic_bool *)listener, true);
}

static void threads_and_interruptions_leave_the_weights_as_they_are(void **state) {
    Error error;
    Gym gym;
    gym_open(&gym, 50, 3, 1, "unbroken");
    assert_ok(run_training(gym.trainer, &gym.files, &(Watch){0}, &error), &error);
    gym_close(&gym);

    int runs = 0;
    for (bool finished = false; !finished; runs++) {
        atomic_bool stop = false;
        gym_open(&gym, 50, 3, 2 + runs % 2, "broken");
        assert_ok(!runs || read_state(gym.trainer, gym.files.state, &error), &error);
        Watch watch = {.interrupted = &stop, .listen = stop_every_other_step, .listener = &stop};
        assert_ok(run_training(gym.trainer, &gym.files, &watch, &error), &error);
        finished = gym.trainer->steps == trainer_total_steps(gym.trainer);
        gym_close(&gym);
    }
    assert_int_equal(runs, 5); /* nine steps, two at a time */
    assert_same_files(scratch_path("unbroken"), scratch_path("broken"));
}

static void the_best_epoch_is_kept(void **state) {
    Error error;
    Gym gym;
    gym_open(&gym, 50, 2, 1, "best");
    Trainer *trainer = gym.trainer;
    assert_ok(trainer_calibrate(trainer, &error), &error);
    while (trainer->steps < trainer->steps_per_epoch)
        assert_ok(trainer_step(trainer, &error), &error);
    trainer->history[trainer->steps - 1].validation_cost = 0.01f; /* no later epoch can do better */
    assert_ok(write_best_policy(trainer, scratch_path("first"), &error), &error);
    assert_ok(run_training(trainer, &gym.files, &(Watch){0}, &error), &error);
    assert_int_equal(trainer->steps, 2 * trainer->steps_per_epoch);
    assert_same_files(scratch_path("first"), scratch_path("best"));
    gym_close(&gym);
}

static void a_nan_stops_the_run_and_keeps_its_files(void **state) {
    Error error;
    Gym gym;
    gym_open(&gym, 50, 1, 1, "good");
    assert_ok(run_training(gym.trainer, &gym.files, &(Watch){0}, &error), &error);
    assert_ok(write_state(gym.trainer, scratch_path("copy.state"), &error), &error);
    gym_close(&gym);

    gym_open(&gym, 50, 2, 1, "good");
    assert_ok(read_state(gym.trainer, gym.files.state, &error), &error);
    gym.trainer->learner.policy.parameters.values[0] = NAN;
    assert_false(run_training(gym.trainer, &gym.files, &(Watch){0}, &error));
    assert_contains(error.message, "not a number");
    assert_same_files(scratch_path("good.state"), scratch_path("copy.state"));
    gym_close(&gym);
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
