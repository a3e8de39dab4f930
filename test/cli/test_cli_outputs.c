/* No command loses a user's work: its inputs, what was edited, or what another run wrote. */
#include <glob.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/lock.h"
#include "test/support/program.h"

#define GRID "test/compat/0.1.0/stored/grid"
#define FEED "test/compat/inputs/feed"
#define QUICK "--iterations", "1", "--threads", "1", "--method", "anneal"

static const char *copy(const char *from, const char *name) {
    const char *to = scratch_path(name);
    assert_status(program_wait(command_start(ARGUMENTS("cp", "-r", from, to), NULL)), 0);
    return to;
}

static const char *text_of(const char *name) {
    return file_text(scratch_path(name));
}

static bool has(const char *name) {
    return file_exists(scratch_path(name));
}

static void an_input_is_refused_as_an_output_by_any_name(void **state) {
    const char *city = copy(GRID, "grid"), *fixed = scratch_file("grid/routes.txt", "1-2-3\n");
    const char *alias = scratch_path("alias"), *twin = scratch_path("twin.txt");
    assert_int_equal(symlink(city, alias) | link(fixed, twin), 0);
    const char *refusal = "routes.txt: it is an input";
    assert_bad_input(RUN("plan", city, "--fixed", fixed, "--out", city, QUICK), refusal);
    assert_bad_input(RUN("plan", city, "--fixed", fixed, "--out", alias, QUICK), refusal);
    assert_bad_input(RUN("plan", city, "--fixed", twin, "--out", city, QUICK), refusal);
    assert_string_equal(file_text(fixed), "1-2-3\n");

    const char *names[] = {"f/networks/0001.txt", "f/routes.unfinished.txt"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        fixed = scratch_file(names[i], "1-2-3\n");
        assert_bad_input(
            RUN(i ? "plan" : "front", GRID, "--fixed", fixed, "--out", scratch_path("f"), QUICK),
            "it is an input");
        assert_string_equal(file_text(fixed), "1-2-3\n");
    }
}

static void a_feed_is_not_planned_over(void **state) {
    const char *feed = copy(FEED, "feed");
    assert_bad_input(RUN("plan", GRID, "--out", feed, QUICK), "part of a GTFS feed");
    assert_same_files(scratch_path("feed/routes.txt"), FEED "/routes.txt");
}

static void a_start_that_is_replaced_is_kept(void **state) {
    const char *out = scratch_path("plan"), *town = scratch_path("town");
    for (int i = 0; i < 2; i++)
        assert_status(RUN("plan", GRID, "--alpha", i ? "0" : "0.1", "--out", out, QUICK), 0);
    assert_false(has("plan/backup-1"));
    const char *routes = text_of("plan/routes.txt"), *metrics = text_of("plan/metrics.json");
    Run run = RUN("plan", GRID, "--start", scratch_path("plan/routes.txt"), "--out", out, QUICK);
    assert_status(run, 0);
    assert_contains(run.err, "backup-1, as routes.txt was the start");
    assert_string_equal(text_of("plan/backup-1/routes.txt"), routes);
    assert_string_equal(text_of("plan/backup-1/metrics.json"), metrics);

    out = scratch_path("service");
    assert_status(RUN("import", "gtfs", FEED, "--out", town), 0);
    assert_status(RUN("redesign", town, "--buses", "9", "--out", out, QUICK), 0);
    const char *service = text_of("service/service.csv");
    assert_status(
        RUN("redesign", town, "--start", scratch_path("service/service.csv"), "--out", out, QUICK),
        0);
    assert_string_equal(text_of("service/backup-1/service.csv"), service);
}

static void only_an_edited_city_is_kept(void **state) {
    const char *out = scratch_path("city");
    assert_status(RUN("generate", "--seed", "1", "--out", out), 0);
    assert_status(RUN("generate", "--seed", "2", "--out", out), 0);
    assert_false(has("city/backup-1"));
    const char *links = text_of("city/links.csv"), *walks = "from,to,minutes\n1,2,3\n";
    scratch_file("city/walks.csv", walks);
    Run run = RUN("generate", "--seed", "3", "--out", out);
    assert_status(run, 0);
    assert_contains(run.err, "backup-1, as walks.csv may hold work of yours");
    assert_false(has("city/walks.csv"));
    assert_string_equal(text_of("city/backup-1/walks.csv"), walks);
    assert_string_equal(text_of("city/backup-1/links.csv"), links);
    assert_status(RUN("plan", scratch_path("city/backup-1"), QUICK), 0);

    scratch_file("city/demand.csv", "from,to,demand\n1,2,3\n");
    run = RUN("import", "gtfs", FEED, "--out", out);
    assert_status(run, 0);
    assert_contains(run.err, "backup-2, as demand.csv may hold work of yours");
    assert_string_equal(text_of("city/backup-2/demand.csv"), "from,to,demand\n1,2,3\n");
}

/* Each file names its run's seed, and the table has a row for each file. */
static void assert_one_front(const char *folder) {
    char *pattern = format_text("%s/networks/*", folder),
         *table = format_text("%s/front.csv", folder);
    glob_t found;
    assert_int_equal(glob(pattern, 0, NULL, &found), 0);
    const char *first = file_text(found.gl_pathv[0]), *row = file_text(table);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        row = strchr(row, '\n') + 1;
        assert_memory_equal(file_text(found.gl_pathv[i]), first, strcspn(first, "\n") + 1);
        Run run = RUN("score", GRID, found.gl_pathv[i], "--json");
        assert_close(json_figure(run.out, "mean_trip_time"), strtod(row, NULL), 0.01);
    }
    assert_string_equal(strchr(row, '\n'), "\n");
    globfree(&found);
    free(pattern);
    free(table);
}

static void runs_into_one_folder_take_turns(void **state) {
    const char *out = scratch_path("shared"), *seeds[] = {"1", "2", "3", "4"};
    Lock lock = {0};
    Error error;
    assert_ok(lock_try(&lock, scratch_path("shared/.routeloom-lock"), out, &error), &error);
    Run runs[COUNT_OF(seeds)];
    for (int i = 0; i < COUNT_OF(seeds); i++) {
        runs[i] = START("front", GRID, "--seed", seeds[i], "--out", out, QUICK);
        program_await_message(runs[i], "planning");
    }
    usleep(200000);
    assert_false(has("shared/front.csv"));
    lock_release(&lock);
    for (int i = 0; i < COUNT_OF(seeds); i++)
        assert_status(program_wait(runs[i]), 0);
    assert_one_front(out);
    assert_false(has("shared/backup-1"));
}

static void a_killed_front_leaves_one_which_the_next_run_keeps(void **state) {
    const char *out = scratch_path("long");
    Run run = START("front", GRID, "--time-limit", "100", "--threads", "1", "--out", out);
    for (int polls = 0; polls < 10000 && !has("long/front.unfinished/front.csv"); polls++)
        usleep(10000);
    assert_status(program_signal(run, SIGKILL), 128 + SIGKILL);
    assert_one_front(scratch_path("long/front.unfinished"));

    run = START("front", GRID, "--time-limit", "100", "--threads", "1", "--out", out);
    program_await_message(run, "the best so far of an earlier run is kept in");
    assert_status(program_signal(run, SIGTERM), 0);
    assert_one_front(scratch_path("long/backup-1/front.unfinished"));
    assert_false(has("long/front.unfinished"));
}

static void a_report_passes_over_other_programs_files(void **state) {
    const char *routes = copy("test/compat/0.1.0/stored/plan/routes.txt", "routes.txt");
    const char *page = scratch_path("page.html");
    scratch_file("progress.csv", "task,seconds,done\nsurvey,3,yes\n");
    scratch_file("front.csv", "");
    assert_status(RUN("report", GRID, routes, "--out", page), 0);
    scratch_file("progress.csv", "seconds,cost,mean_trip_time,total_route_time\n1,2,x,4\n");
    assert_bad_input(RUN("report", GRID, routes, "--out", page), "progress.csv:2");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_input_is_refused_as_an_output_by_any_name),
        cmocka_unit_test(a_feed_is_not_planned_over),
        cmocka_unit_test(a_start_that_is_replaced_is_kept),
        cmocka_unit_test(only_an_edited_city_is_kept),
        cmocka_unit_test(runs_into_one_folder_take_turns),
        cmocka_unit_test(a_killed_front_leaves_one_which_the_next_run_keeps),
        cmocka_unit_test(a_report_passes_over_other_programs_files),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
