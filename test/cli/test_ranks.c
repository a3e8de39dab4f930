/* Several ranks on this machine, over shared memory and loopback only. */
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "test/support/planning.h"
#include "test/support/program.h"

static const char *const RANK_COUNTS[] = {"2", "4"};

static const char *launcher(void) {
    const char *mpirun = getenv("MPIRUN");
    if (!mpirun || !*mpirun) {
        print_message("skipped: ranks need a build with MPI=1\n");
        skip();
    }
    return mpirun;
}

#define LAUNCH(...) command_start(ARGUMENTS(launcher(), __VA_ARGS__), NULL)
#define RANKS(count, ...) "-n", count, getenv("ROUTELOOM"), __VA_ARGS__, "--device", "cpu"
#define RUN_RANKS(count, ...) program_wait(LAUNCH(RANKS(count, __VA_ARGS__)))

static const char *generated(const char *name, const char *flag, const char *value,
                             const char *stops) {
    const char *path = scratch_path(name);
    if (!file_exists(path))
        assert_status(RUN("generate", flag, value, "--stops", stops, "--out", path), 0);
    return path;
}

/* Of 18 cities to train on. */
#define TRAIN(out) "train", "--data", generated("cities.gz", "--cities", "20", "8"), "--out", out
#define TOWN generated("town", "--kind", "mst", "30")

static int count_of(const char *text, const char *part) {
    int count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

static Checkpoint state_of(const char *name) {
    Error error;
    Checkpoint state;
    assert_ok(checkpoint_read(&state, (CheckpointKind){"routeloom-training-state", 1},
                              scratch_path(name), &error),
              &error);
    return state;
}

static void assert_same_moments(const Checkpoint states[2], const Parameter *p) {
    Error error;
    int size = p->rows * p->cols;
    float *tried = NEW(float, 2 * size), *known = tried + size;
    for (int s = 0; s < 2; s++)
        assert_ok(checkpoint_get(&states[s], "adam.first.", p->name, p->rows, p->cols,
                                 s ? known : tried, &error),
                  &error);
    for (int k = 0; k < size; k++)
        assert_close(tried[k], known[k], 1e-7 + 1e-4 * fabsf(known[k]));
    free(tried);
}

/* Adam's first moments are the gradient. A weight whose gradient is only noise moves either way. */
static void assert_same_update(const char *name, const char *alone) {
    Checkpoint states[] = {state_of(name), state_of(alone)};
    Device device = test_device(NULL, 1);
    Policy policy;
    policy_open(&policy, &gatv2_model, device.workers[0]);
    for (int p = 0; p < policy.parameters.count; p++)
        assert_same_moments(states, &policy.parameters.list[p]);
    device_close(&device);
    checkpoint_free(&states[0]);
    checkpoint_free(&states[1]);
}

static void the_first_update_is_that_of_one_process(void **state) {
    launcher();
    Run alone = RUN(TRAIN(scratch_path("alone")), "--epochs", "1", "--json", "--device", "cpu");
    assert_close(json_figure(alone.out, "steps"), 1, 0);
    for (int i = 0; i < COUNT_OF(RANK_COUNTS); i++) {
        Run run =
            RUN_RANKS(RANK_COUNTS[i], TRAIN(scratch_path("ranks")), "--epochs", "1", "--json");
        assert_status(run, 0);
        assert_close(json_figure(run.out, "ranks"), 2 << i, 0);
        assert_int_equal(count_of(run.err, "training on"), 1);
        assert_same_update("ranks.state", "alone.state");
    }
}

/* Batches of three leave one of four ranks without a city. */
static void ranks_stop_together_and_resume_to_the_same_weights(void **state) {
    const char *broken = scratch_path("broken"), *unbroken = scratch_path("unbroken");
    Run run = RUN_RANKS("4", TRAIN(broken), "--batch-size", "3", "--time-limit", "0.001", "--json");
    assert_status(run, 1);
    assert_close(json_figure(run.out, "steps"), 1, 0);
    assert_status(RUN_RANKS("4", TRAIN(broken), "--batch-size", "3", "--resume"), 0);
    assert_status(RUN_RANKS("4", TRAIN(unbroken), "--batch-size", "3"), 0);
    assert_same_files(broken, unbroken);
}

/* As if each rank had a disk of its own. */
static void only_the_first_rank_writes(void **state) {
    const char *first = scratch_path("first/out"), *second = scratch_path("second/out");
    assert_status(program_wait(LAUNCH(RANKS("1", TRAIN(first)), ":", RANKS("1", TRAIN(second)))),
                  0);
    assert_true(file_exists(first));
    const char *commands[] = {"plan", "front"};
    for (int i = 0; i < COUNT_OF(commands); i++) {
        first = scratch_path(commands[i]);
        Run run = program_wait(
            LAUNCH(RANKS("1", commands[i], TOWN, "--iterations", "9", "--out", first), ":",
                   RANKS("1", commands[i], TOWN, "--iterations", "9", "--out", second)));
        assert_status(run, 0);
        assert_true(file_exists(first));
    }
    assert_false(file_exists(scratch_path("second")));
}

static void islands_repeat_and_report_what_they_wrote(void **state) {
    const char *alphas[] = {"0", "0.5"};
    for (int i = 0; i < COUNT_OF(RANK_COUNTS); i++) {
        Run runs[2];
        for (int r = 0; r < 2; r++) {
            runs[r] = RUN_RANKS(RANK_COUNTS[i], "plan", TOWN, "--alpha", alphas[i], "--iterations",
                                "60", "--population", "2", "--threads", r ? "2" : "1", "--json",
                                "--out", scratch_path(r ? "again" : "once"));
            assert_status(runs[r], 0);
        }
        assert_same_files(scratch_path("once/routes.txt"), scratch_path("again/routes.txt"));
        assert_close(json_figure(runs[0].out, "samples"), 4 << i, 0);
        Run score =
            RUN("score", TOWN, scratch_path("once/routes.txt"), "--alpha", alphas[i], "--json");
        assert_close(json_figure(runs[0].out, "cost"), json_figure(score.out, "cost"), 1e-12);
    }
}

/* The first island alone would have had two sweeps, so a good result can only have come over. */
static void the_best_network_of_any_island_is_the_result(void **state) {
    const char *methods[] = {"anneal", "pcea"};
    for (int i = 0; i < COUNT_OF(methods); i++) {
#define PLAN(iterations) "plan", TOWN, "--method", methods[i], "--json", "--iterations", iterations
        Run run = program_wait(LAUNCH(RANKS("1", PLAN("2")), ":", RANKS("1", PLAN("100"))));
        assert_status(run, 0);
        assert_true(json_figure(run.out, "cost") < 0.995 * json_figure(RUN(PLAN("2")).out, "cost"));
    }
#define FRONT(iterations) "front", TOWN, "--json", "--iterations", iterations
    Run run = program_wait(LAUNCH(RANKS("1", FRONT("1")), ":", RANKS("1", FRONT("100"))));
    assert_status(run, 0);
    assert_true(count_of(run.out, "mean_trip_time") >
                2 * count_of(RUN(FRONT("1")).out, "mean_trip_time"));
}

/* Returns the perceived time, which must be below that share of what the hurried one gets alone. */
static double redesign_together(const char *start, double share) {
#define REDESIGN(iterations, out)                                                                  \
    "redesign", TOWN, "--buses", "60", "--bus-capacity", "0", "--start", start, "--json", "--out", \
        scratch_path(out), "--iterations", iterations
    Run run = program_wait(
        LAUNCH(RANKS("1", REDESIGN("1", "first")), ":", RANKS("1", REDESIGN("100", "other"))));
    assert_status(run, 0);
    double minutes = json_figure(run.out, "mean_perceived_time");
    Run alone = RUN(REDESIGN("1", "one island"));
    assert_status(alone, 0);
    assert_true(minutes < share * json_figure(alone.out, "mean_perceived_time"));
    return minutes;
}

/* Services that are built to start from leave little to gain, and differ in size between ranks. */
static void islands_redesign_a_service_together(void **state) {
    assert_status(
        RUN("plan", TOWN, "--alpha", "0", "--iterations", "20", "--out", scratch_path("poor")), 0);
    redesign_together(scratch_path("poor/routes.txt"), 0.98);
    double minutes = redesign_together("none", 1);
    Run score = RUN("score", TOWN, scratch_path("first/service.csv"), "--json");
    assert_status(score, 0);
    assert_close(json_figure(score.out, "mean_perceived_time"), minutes, 1e-9);
    assert_false(file_exists(scratch_path("other")));
}

static void islands_keep_to_the_clock_and_to_a_signal(void **state) {
    assert_status(RUN_RANKS("4", "front", TOWN, "--time-limit", "1"), 0);
    Run run =
        LAUNCH(RANKS("2", "plan", TOWN, "--time-limit", "100000", "--out", scratch_path("cut")));
    program_await_message(run, "planning");
    program_signal(run, SIGINT);
    assert_close(json_figure(file_text(scratch_path("cut/metrics.json")), "interrupted"), 1, 0);
}

static void one_failure_ends_all_ranks_with_its_message(void **state) {
    assert_bad_input(RUN_RANKS("4", TRAIN("LICENSE/p")), "cannot write");
    Run run = program_wait(LAUNCH(RANKS("1", "plan", TOWN), ":", RANKS("1", "plan", "nowhere")));
    assert_bad_input(run, "rank 1: nowhere");
    assert_int_equal(count_of(run.err, "routeloom:"), 1);
    run = program_wait(
        LAUNCH(RANKS("1", "plan", TOWN), ":", RANKS("1", "plan", TOWN, "--routes", "11")));
    assert_bad_input(run, "ranks 0 and 1 differ in their city");
    const char *out = scratch_path("p");
    run = program_wait(LAUNCH(RANKS("1", TRAIN(out)), ":", RANKS("1", TRAIN(out), "--seed", "1")));
    assert_bad_input(run, "ranks 0 and 1 differ in their recipe");
}

static void a_rank_works_alone_only_if_told_to(void **state) {
    const char *mpirun = getenv("MPIRUN");
#define AS_A_RANK(alone)                                                                           \
    program_wait(command_start(ARGUMENTS("env", "PMI_SIZE=2", alone, getenv("ROUTELOOM"), "plan",  \
                                         TOWN, "--iterations", "2", "--json"),                     \
                               NULL))
    if (!mpirun || !*mpirun)
        assert_bad_input(AS_A_RANK("ROUTELOOM_ALONE="), "this build has no MPI");
    assert_close(json_figure(AS_A_RANK("ROUTELOOM_ALONE=1").out, "ranks"), 1, 0);
}

static void a_single_slurm_task_needs_no_mpi(void **state) {
    const char *mpirun = getenv("MPIRUN");
#define AS_A_TASK(...)                                                                             \
    program_wait(command_start(                                                                    \
        ARGUMENTS("env", __VA_ARGS__, getenv("ROUTELOOM"), "plan", TOWN, "--iterations", "2"),     \
        NULL))
    assert_status(AS_A_TASK("PMIX_RANK=0", "SLURM_NTASKS=1"), 0);
    assert_status(AS_A_TASK("PMIX_RANK=0", "SLURM_NTASKS=8", "SLURM_STEP_NUM_TASKS=1"), 0);
    if (mpirun && *mpirun)
        return;
    assert_bad_input(AS_A_TASK("PMIX_RANK=0", "SLURM_NTASKS=2"), "this build has no MPI");
    assert_bad_input(AS_A_TASK("PMIX_RANK=1", "SLURM_NTASKS=1"), "this build has no MPI");
}

int main(void) {
    const char *settings[] = {"HYDRA_IFACE=lo", "UCX_TLS=self,sm", "OMPI_MCA_btl=self,vader",
                              "OMPI_MCA_oob_tcp_if_include=lo",
                              "OMPI_MCA_rmaps_base_oversubscribe=1"};
    for (int i = 0; i < COUNT_OF(settings); i++)
        putenv((char *)settings[i]);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_first_update_is_that_of_one_process),
        cmocka_unit_test(ranks_stop_together_and_resume_to_the_same_weights),
        cmocka_unit_test(only_the_first_rank_writes),
        cmocka_unit_test(islands_repeat_and_report_what_they_wrote),
        cmocka_unit_test(the_best_network_of_any_island_is_the_result),
        cmocka_unit_test(islands_redesign_a_service_together),
        cmocka_unit_test(islands_keep_to_the_clock_and_to_a_signal),
        cmocka_unit_test(one_failure_ends_all_ranks_with_its_message),
        cmocka_unit_test(a_rank_works_alone_only_if_told_to),
        cmocka_unit_test(a_single_slurm_task_needs_no_mpi),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
