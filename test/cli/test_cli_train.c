#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "test/support/planning.h"
#include "test/support/program.h"

static const char *tiny_cities(void) {
    const char *path = scratch_path("cities.gz");
    if (!file_exists(path))
        assert_status(RUN("generate", "--cities", "20", "--stops", "6", "--out", path), 0);
    return path;
}

#define TRAIN(out) "train", "--data", tiny_cities(), "--device", "cpu", "--out", scratch_path(out)

static void a_run_writes_a_policy_that_plans_and_a_log(void **state) {
    Run run = RUN("train", "--cities", "10", "--epochs", "2", "--batch-size", "5", "--json",
                  "--out", scratch_path("a/p.safetensors"));
    assert_status(run, 0);
    assert_close(json_figure(run.out, "steps"), 4, 0);
    assert_contains(run.err, "epoch 2 of 2: validation cost");
    const char *log = file_text(scratch_path("a/p.log.csv"));
    assert_contains(log, "step,epoch,seconds,cost,");
    assert_contains(log, "\n4,2,");
    assert_contains(file_text(scratch_path("a/p.curve.svg")), ">Validation</text>");

    assert_status(RUN("generate", "--kind", "4grid", "--stops", "9", "--out", scratch_path("town")),
                  0);
    assert_status(RUN("plan", scratch_path("town"), "--method", "lc", "--samples", "5",
                      "--checkpoint", scratch_path("a/p.safetensors")),
                  0);
    assert_bad_input(RUN("plan", scratch_path("town"), "--checkpoint", scratch_path("a/p.state")),
                     "a routeloom-training-state file");
}

static void assert_resumes_to_the_same_weights(const char *name) {
    char *log = format_text("%s.log.csv", name);
    int logged = 0;
    for (const char *at = file_text(scratch_path(log)); *at; at++)
        logged += *at == '\n';
    char *epochs = format_text("%d", logged + 20);
    Run run = RUN(TRAIN(name), "--epochs", epochs, "--resume");
    assert_status(run, 0);
    assert_null(strstr(run.err, "from step 0 "));
    assert_status(RUN(TRAIN("unbroken"), "--epochs", epochs), 0);
    assert_same_files(scratch_path(name), scratch_path("unbroken"));
    free(epochs);
    free(log);
}

/* The run is far too long to finish, so each signal lands within it. */
static void ctrl_c_and_a_kill_both_resume_to_the_same_weights(void **state) {
    const int signals[] = {SIGINT, SIGKILL};
    for (int i = 0; i < COUNT_OF(signals); i++) {
        Run run = START(TRAIN("broken"), "--epochs", "100000");
        program_await_message(run, "epoch 2 of");
        run = program_signal(run, signals[i]);
        assert_status(run, signals[i] == SIGINT ? 1 : 128 + SIGKILL);
        assert_resumes_to_the_same_weights("broken");
    }
}

/* An epoch is one step and ends with a save, so most of a run's time goes on writing. */
static void twenty_kills_at_random_moments_break_nothing(void **state) {
    Rng rng = {.seed = 20};
    Device device = test_device(NULL, 1);
    for (int kill = 0; kill < 20; kill++) {
        Run run = START(TRAIN("killed"), "--epochs", "100000", "--resume");
        program_await_message(run, kill ? "training on" : "epoch 2 of");
        usleep((useconds_t)rng_below(&rng, 40000));
        assert_status(program_signal(run, SIGKILL), 128 + SIGKILL);
        Error error;
        Policy policy;
        assert_ok(policy_load(&policy, device.workers[0], scratch_path("killed"), &error), &error);
    }
    device_close(&device);
    assert_resumes_to_the_same_weights("killed");
}

static void the_best_recipe_resumes_at_any_threads_and_plans(void **state) {
#define BEST(out)                                                                                  \
    "train", "--recipe", "best", "--cities", "10", "--batch-size", "3", "--rollouts", "2",         \
        "--stops", "12", "--layers", "1", "--imitation-epochs", "1", "--device", "cpu", "--out",   \
        scratch_path(out)
    assert_status(RUN(BEST("whole"), "--epochs", "2", "--threads", "1"), 0);
    assert_status(RUN(BEST("parts"), "--epochs", "1", "--threads", "3"), 0);
    assert_status(RUN(BEST("parts"), "--epochs", "2", "--resume"), 0);
    assert_same_files(scratch_path("whole"), scratch_path("parts"));
    assert_bad_input(RUN(BEST("parts"), "--resume", "--entropy", "1"), "that run had --entropy");
    assert_contains(file_text(scratch_path("whole")) + 8, "step.from_weight");
    assert_status(RUN("generate", "--kind", "mst", "--stops", "16", "--out", scratch_path("city")),
                  0);
    assert_status(RUN("plan", scratch_path("city"), "--iterations", "3", "--checkpoint",
                      scratch_path("whole")),
                  0);
}

static void either_recipe_trains_either_policy(void **state) {
    assert_status(RUN(TRAIN("crossed"), "--epochs", "1", "--policy", "savings"), 0);
    assert_contains(file_text(scratch_path("crossed")) + 8, "savings.weight");
    assert_status(RUN(TRAIN("crossed"), "--epochs", "1", "--policy", "gatv2", "--recipe", "best"),
                  0);
    assert_contains(file_text(scratch_path("crossed")) + 8, "backbone.0");
    assert_bad_input(RUN(TRAIN("crossed"), "--entropy", "0"), "go with --recipe best");
}

static void another_run_cannot_be_resumed(void **state) {
    Run run = RUN(TRAIN("other"), "--epochs", "2", "--resume");
    assert_status(run, 0);
    assert_contains(run.err, "this is a new run");
    assert_bad_input(RUN(TRAIN("other"), "--resume", "--seed", "1"),
                     "that run had --seed \"0\", and this one has \"1\"");
    assert_bad_input(RUN(TRAIN("other"), "--resume", "--epochs", "1"), "already past --epochs 1");
    scratch_file("other.state", "cut");
    assert_bad_input(RUN(TRAIN("other"), "--resume"), "other.state: the checkpoint is truncated");
}

static void bad_requests_are_refused_before_any_work(void **state) {
    assert_bad_input(RUN("train", "--cities", "10", "--out", "LICENSE/p"), "cannot write");
    assert_bad_input(RUN("train", "--data", "LICENSE"), "LICENSE");
    assert_bad_input(RUN(TRAIN("p"), "--cities", "10"), "not both");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_writes_a_policy_that_plans_and_a_log),
        cmocka_unit_test(ctrl_c_and_a_kill_both_resume_to_the_same_weights),
        cmocka_unit_test(twenty_kills_at_random_moments_break_nothing),
        cmocka_unit_test(the_best_recipe_resumes_at_any_threads_and_plans),
        cmocka_unit_test(either_recipe_trains_either_policy),
        cmocka_unit_test(another_run_cannot_be_resumed),
        cmocka_unit_test(bad_requests_are_refused_before_any_work),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
