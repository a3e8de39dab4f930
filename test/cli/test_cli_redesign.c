/* `redesign` as a planner runs it. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "test/support/program.h"

/*     a --10-- b --10-- c --10-- d      x-y hangs off c by a guessed link, and off d by a real one.
 *
 * Today line 1 runs a to c and back, line 2 runs c to x-y by d, and a train joins a and d. */
static const char *city_called(const char *name, bool with_service) {
    const char *files[][2] = {
        {"nodes.csv", "id,name\na,Abbey\nb,Bridge\nc,Castle\nd,Docks\nx-y,=1+1\n"},
        {"links.csv",
         "from,to,travel_time,source\na,b,10,timetable\nb,c,10,timetable\nc,d,10,timetable\n"
         "d,x-y,10,timetable\nc,x-y,2,guess\n"},
        {"demand.csv", "from,to,demand\na,x-y,30\nx-y,a,30\nb,d,30\nd,b,30\nb,c,5\n"},
        {"service.csv", "line,headway,stops,minutes,mode\n1,21,a>b>c,,\n1,21,c>b>a,,\n"
                        "2,20,\"c-d-\"\"x-y\"\"\",,\nT,120,a-d,25,rail\n"},
        {"city.json", with_service
                          ? "{\"format_version\": 2, \"service\": \"service.csv\", \"layover\": 1}"
                          : "{}"}};
    for (int i = 0; i < COUNT_OF(files); i++) {
        char path[64];
        snprintf(path, sizeof path, "%s/%s", name, files[i][0]);
        scratch_file(path, files[i][1]);
    }
    return scratch_path(name);
}

#define REDESIGN(...) RUN("redesign", city_called("city", true), "--iterations", "150", __VA_ARGS__)
#define WITHOUT_TODAY(...)                                                                         \
    RUN("redesign", city_called("bare", false), "--iterations", "150", __VA_ARGS__)

static const char *plan_in(const char *folder) {
    char path[64];
    snprintf(path, sizeof path, "%s/service.csv", folder);
    return scratch_path(path);
}

static void what_is_printed_is_what_score_says_of_the_file(void **state) {
    const char *keys[] = {"mean_perceived_time", "mean_journey_time", "mean_ride_time",
                          "mean_wait_time",      "mean_walk_time",    "mean_transfers",
                          "unserved_percent",    "buses_in_service",  "whole_buses"};
    Run run = REDESIGN("--json", "--wait-weight", "1.5", "--out", scratch_path("plan"));
    assert_status(run, 0);
    Run score =
        RUN("score", scratch_path("city"), plan_in("plan"), "--wait-weight", "1.5", "--json");
    for (int i = 0; i < COUNT_OF(keys); i++)
        assert_close(json_figure(run.out, keys[i]), json_figure(score.out, keys[i]), 1e-9);
    Run today =
        RUN("score", scratch_path("city"), plan_in("city"), "--wait-weight", "1.5", "--json");
    assert_close(json_figure(run.out, "budget"), 2 + 2.1, 1e-9);
    assert_true(json_figure(run.out, "buses_in_service") <= 4.1 + 1e-9);
    assert_true(json_figure(run.out, keys[0]) < 0.85 * json_figure(today.out, keys[0]));
    assert_contains(file_text(plan_in("plan")), "T,120,a-d,25,rail");
    assert_contains(file_text(scratch_path("plan/report.html")), "Today");
    assert_contains(file_text(scratch_path("plan/progress.csv")),
                    "mean_perceived_time,buses_in_service");
    assert_status(REDESIGN("--start", plan_in("plan")), 0);
}

/* One line from end to end spares every transfer: 2 x 41 minutes on 4.1 buses is every 20. */
static void changes_are_listed_in_words(void **state) {
    const char *out = REDESIGN("--seed", "1").out;
    assert_contains(out, "rerouted  Abbey to =1+1 in 40 min, every 20 min (today every 2");
    assert_contains(out, " dropped ");
    assert_contains(out, "T      kept      every 120 min");
    out = REDESIGN("--change-at-most", "0", "--buses", "8.4").out;
    assert_contains(out, "1      retimed   every 10 min (today every 21 min)");
    assert_contains(REDESIGN("--keep", "1,2").out, "1      kept      every 21 min\n2      kept");
}

static void a_guessed_or_avoided_link_is_used_only_if_allowed(void **state) {
    REDESIGN("--out", scratch_path("real"));
    REDESIGN("--guessed-links", "--buses", "12", "--out", scratch_path("guessed"));
    REDESIGN("--guessed-links", "--buses", "12", "--avoid", "x-y-c", "--out",
             scratch_path("avoided"));
    assert_null(strstr(file_text(plan_in("real")), "c-\"\"x-y"));
    assert_contains(file_text(plan_in("guessed")), "c-\"\"x-y");
    assert_null(strstr(file_text(plan_in("avoided")), "c-\"\"x-y"));
}

static void no_slower_saves_buses(void **state) {
    Run run = REDESIGN("--no-slower", "--json");
    Run today = RUN("score", scratch_path("city"), plan_in("city"), "--json");
    assert_status(run, 0);
    assert_true(json_figure(run.out, "buses_in_service") < 3);
    assert_true(json_figure(run.out, "mean_perceived_time") <=
                json_figure(today.out, "mean_perceived_time"));
}

static void what_is_said_to_do_does(void **state) {
    Run run = REDESIGN("--buses", "0.5", "--out", scratch_path("short"));
    assert_status(run, 3);
    assert_true(file_exists(plan_in("short")));
    const char *advice = strstr(run.err, "is not met: --buses ");
    assert_non_null(advice);
    char buses[16];
    snprintf(buses, sizeof buses, "%g", strtod(advice + strlen("is not met: --buses "), NULL));
    assert_status(REDESIGN("--buses", buses), 0);

    run = REDESIGN("--require", "a:50", "--avoid", "a-b", "--buses", "100", "--json");
    assert_status(run, 3);
    assert_close(json_figure(run.out, "feasible"), 0, 0);
    assert_contains(run.out, "--require is not met: stop 'a' has 20.5 departures an hour, not 50");
    assert_contains(WITHOUT_TODAY("--buses", "9", "--min-line-minutes", "45").err,
                    "--min-line-minutes 40 and");
    assert_contains(WITHOUT_TODAY("--buses", "9", "--bus-capacity", "0.1").err,
                    "--bus-capacity 0.1 is not met");
    assert_contains(WITHOUT_TODAY("--buses", "9", "--avoid", "a-b").err,
                    "--max-walk 6.5 is not met at 1 stop");
}

static void each_row_of_a_front_scores_as_listed(void **state) {
    assert_status(WITHOUT_TODAY("--front", "--buses", "10", "--out", scratch_path("front")), 0);
    const char *table = file_text(scratch_path("front/front.csv"));
    assert_contains(table, "mean_perceived_time,buses_in_service,service_file\n");
    int rows = 0;
    for (const char *row = strchr(table, '\n'); row[1]; row = strchr(row + 1, '\n'), rows++) {
        char *end, name[64];
        double minutes = strtod(row, &end), buses = strtod(end + 1, &end);
        snprintf(name, sizeof name, "front/%.17s", end + 1);
        assert_true(buses <= 10);
        if (rows % 8)
            continue;
        Run score = RUN("score", scratch_path("bare"), scratch_path(name), "--json");
        assert_close(json_figure(score.out, "mean_perceived_time"), minutes, 1e-7);
        assert_close(json_figure(score.out, "buses_in_service"), buses, 1e-9);
    }
    assert_true(rows > 5);
}

static void it_starts_from_nothing_from_routes_or_with_a_policy(void **state) {
    double best = json_figure(REDESIGN("--json").out, "mean_perceived_time");
    const char *starts[][2] = {{"--start", "none"},
                               {"--start", scratch_file("routes.txt", "a>b>c>b\nb-d\n")},
                               {"--checkpoint", "checkpoints/best0.safetensors"}};
    for (int i = 0; i < COUNT_OF(starts); i++) {
        Run run = REDESIGN("--json", starts[i][0], starts[i][1]);
        assert_status(run, 0);
        assert_close(json_figure(run.out, "mean_perceived_time"), best, 1e-9);
    }
    assert_bad_input(REDESIGN("--checkpoint", "checkpoints/savings0.safetensors"),
                     "a savings policy knows nothing of headways");
    assert_contains(WITHOUT_TODAY("--start", plan_in("bare")).err, "counts as today's");
}

static void a_signal_gives_the_best_service_so_far(void **state) {
    Run run = START("redesign", city_called("city", true), "--time-limit", "1000", "--out",
                    scratch_path("cut"));
    program_await_message(run, "redesigning");
    assert_status(program_signal(run, SIGINT), 0);
    assert_close(json_figure(file_text(scratch_path("cut/metrics.json")), "interrupted"), 1, 0);
    assert_status(RUN("score", scratch_path("city"), plan_in("cut")), 0);
}

static void impossible_requests_are_bad_input(void **state) {
    assert_bad_input(WITHOUT_TODAY("--json"), "give --buses, or --front");
    assert_bad_input(WITHOUT_TODAY("--no-slower"), "--no-slower needs today's service");
    assert_bad_input(REDESIGN("--no-slower", "--buses", "3"),
                     "goes with neither --buses nor --front");
    assert_bad_input(REDESIGN("--keep", "1,9"), "no line '9'");
    assert_bad_input(REDESIGN("--keep", "1", "--buses", "1"), "take 2.00 buses");
    assert_bad_input(REDESIGN("--headways", "5,,10"), "--headways takes minutes");
    assert_bad_input(REDESIGN("--headways", "nan"), "--headways takes minutes");
    assert_bad_input(REDESIGN("--require", "b"), "--require takes a stop's id");
    assert_bad_input(REDESIGN("--require", "b:2,z:2"), "no stop 'z'");
    assert_bad_input(REDESIGN("--avoid", "a-c"), "no link 'a-c'");
    assert_bad_input(REDESIGN("--min-line-minutes", "9", "--max-line-minutes", "8"),
                     "is more than");
    assert_bad_input(REDESIGN("--out", scratch_path("city")), "service.csv: it is an input");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_is_printed_is_what_score_says_of_the_file),
        cmocka_unit_test(changes_are_listed_in_words),
        cmocka_unit_test(a_guessed_or_avoided_link_is_used_only_if_allowed),
        cmocka_unit_test(no_slower_saves_buses),
        cmocka_unit_test(what_is_said_to_do_does),
        cmocka_unit_test(each_row_of_a_front_scores_as_listed),
        cmocka_unit_test(it_starts_from_nothing_from_routes_or_with_a_policy),
        cmocka_unit_test(a_signal_gives_the_best_service_so_far),
        cmocka_unit_test(impossible_requests_are_bad_input),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
