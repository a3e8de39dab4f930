/* What the commands leave behind when the disk fills, or when they are killed. */
#include <glob.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/file.h"
#include "test/support/program.h"

/* No file can grow past a kilobyte. What the program says comes through a pipe, which can. */
#define RUN_ON_A_FULL_DISK(...)                                                                    \
    program_wait(command_start(                                                                    \
        ARGUMENTS("bash", "-c",                                                                    \
                  "set -o pipefail; (ulimit -f 1; exec \"$ROUTELOOM\" \"$@\") 2>&1 | cat", "bash", \
                  __VA_ARGS__),                                                                    \
        NULL))

static const char *town(void) {
    const char *path = scratch_path("town");
    if (!file_exists(path))
        assert_status(RUN("generate", "--kind", "mst", "--stops", "30", "--out", path), 0);
    return path;
}

static void assert_disk_was_full(Run run, const char *path, const char *before) {
    assert_status(run, 1);
    assert_contains(run.out, ": cannot write");
    assert_same_files(path, before);
    glob_t left;
    assert_int_equal(glob(scratch_path("*/*.tmp"), 0, NULL, &left), GLOB_NOMATCH);
    globfree(&left);
}

static const char *copy_of(const char *path) {
    const char *copy = scratch_path("copy");
    assert_status(program_wait(command_start(ARGUMENTS("cp", path, copy), NULL)), 0);
    return copy;
}

static void a_full_disk_leaves_a_plan_and_prints_the_new_one(void **state) {
    const char *out = scratch_path("plan"), *page = scratch_path("plan/report.html");
    assert_status(RUN("plan", town(), "--iterations", "2", "--out", out), 0);
    const char *before = copy_of(page);
    Run run = RUN_ON_A_FULL_DISK("plan", town(), "--iterations", "3", "--out", out);
    assert_disk_was_full(run, page, before);
    assert_contains(run.out, "The network is feasible");
    assert_status(RUN("score", town(), scratch_path("plan/routes.txt")), 0);

    run = RUN_ON_A_FULL_DISK("report", town(), scratch_path("plan/routes.txt"), "--out", page);
    assert_disk_was_full(run, page, before);
}

static void a_full_disk_leaves_a_training_run_that_resumes(void **state) {
#define TRAIN                                                                                      \
    "train", "--cities", "10", "--device", "cpu", "--resume", "--out", scratch_path("run/p"),      \
        "--epochs"
    assert_status(RUN(TRAIN, "1"), 0);
    const char *path = scratch_path("run/p.state"), *before = copy_of(path);
    assert_disk_was_full(RUN_ON_A_FULL_DISK(TRAIN, "2"), path, before);
    Run run = RUN(TRAIN, "2");
    assert_status(run, 0);
    assert_contains(run.err, "from step 1 of 2");
}

static void a_full_disk_leaves_a_data_set(void **state) {
    const char *path = scratch_path("sets/cities.gz");
    assert_status(RUN("generate", "--cities", "20", "--stops", "20", "--out", path), 0);
    const char *before = copy_of(path);
    assert_disk_was_full(
        RUN_ON_A_FULL_DISK("generate", "--cities", "30", "--stops", "20", "--out", path), path,
        before);
}

/* These three stops have one good network, so the search finds nothing new after its first moment.
 */
static void a_killed_plan_leaves_its_best_network(void **state) {
    scratch_file("row/nodes.csv", "id\na\nb\nc\n");
    scratch_file("row/links.csv", "from,to,travel_time\na,b,2\nb,c,3\n");
    scratch_file("row/demand.csv", "from,to,demand\na,c,10\n");
    const char *city = scratch_path("row"), *saved = scratch_path("long/routes.unfinished.txt");
    const char *methods[] = {"auto", "ea"};
    for (int i = 0; i < COUNT_OF(methods); i++) {
        Run run = START("plan", city, "--routes", "1", "--method", methods[i], "--time-limit",
                        "100", "--threads", "1", "--out", scratch_path("long"));
        for (int polls = 0; polls < 10000 && !file_exists(saved); polls++)
            usleep(10000);
        assert_status(program_signal(run, SIGKILL), 128 + SIGKILL);
        assert_status(RUN("score", city, saved), 0);
        assert_status(RUN("plan", city, "--routes", "1", "--start", saved, "--iterations", "1",
                          "--out", scratch_path("long")),
                      0);
        assert_false(file_exists(saved));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_disk_leaves_a_plan_and_prints_the_new_one),
        cmocka_unit_test(a_full_disk_leaves_a_training_run_that_resumes),
        cmocka_unit_test(a_full_disk_leaves_a_data_set),
        cmocka_unit_test(a_killed_plan_leaves_its_best_network),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
