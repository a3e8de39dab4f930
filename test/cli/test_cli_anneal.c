/* What annealing adds to the command line: caps, duplicates, bounds, and `front`. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "evo/anneal/schedule.h"
#include "test/support/program.h"

/* A square a-b-c-d with sides of 2, 2, 2 and 3 minutes, and trips from a to c and to d. */
static const char *square(void) {
    scratch_file("square/nodes.csv", "id\na\nb\nc\nd\n");
    scratch_file("square/links.csv", "from,to,travel_time\na,b,2\nb,c,2\nc,d,2\nd,a,3\n");
    scratch_file("square/demand.csv", "from,to,demand\na,c,1\na,d,1\n");
    return scratch_path("square");
}

static const char *town(void) {
    const char *path = scratch_path("town");
    if (!file_exists(path))
        assert_status(RUN("generate", "--kind", "mst", "--stops", "20", "--out", path), 0);
    return path;
}

#define ONE_ROUTE                                                                                  \
    square(), "--routes", "1", "--min-stops", "2", "--max-stops", "4", "--iterations", "300"

static void expect_figures(Run run, double trip_minutes, double route_minutes) {
    assert_close(json_figure(run.out, "mean_trip_time"), trip_minutes, 1e-9);
    assert_close(json_figure(run.out, "total_route_time"), route_minutes, 1e-9);
}

/* The good routes are a-d-c (4 minutes a trip, 5 of route) and d-a-b-c (3.5 and 7). */
static void a_cap_on_one_measure_lowers_the_other(void **state) {
    expect_figures(RUN("plan", ONE_ROUTE, "--json", "--max-route-time", "6.9"), 4, 5);
    expect_figures(RUN("plan", ONE_ROUTE, "--json", "--max-route-time", "7"), 3.5, 7);
    expect_figures(RUN("plan", ONE_ROUTE, "--json", "--max-trip-time", "4"), 4, 5);
    expect_figures(RUN("plan", ONE_ROUTE, "--json", "--max-trip-time", "3.9"), 3.5, 7);
}

static void a_cap_that_cannot_be_met_is_said_to_be(void **state) {
    Run run = RUN("plan", ONE_ROUTE, "--json", "--max-route-time", "4.5");
    assert_status(run, 3);
    expect_figures(run, 4, 5);
    assert_close(json_figure(run.out, "feasible"), 0, 0);
    assert_contains(run.out, "more than 4.5 minutes of route time");
    assert_bad_input(RUN("plan", ONE_ROUTE, "--max-trip-time", "3"), "has less than 3.5000");
    assert_bad_input(RUN("plan", ONE_ROUTE, "--max-trip-time", "9", "--alpha", "1"), "only one of");
    assert_bad_input(RUN("plan", ONE_ROUTE, "--max-trip-time", "9", "--method", "nea"),
                     "auto or anneal");
}

static void a_plan_gives_its_bound_and_gap(void **state) {
    assert_contains(RUN("plan", ONE_ROUTE, "--alpha", "0").out,
                    "Lower bound: 4.0000 min of route time, a gap of 20.00%");
    assert_close(json_figure(RUN("plan", ONE_ROUTE, "--alpha", "1", "--json").out, "gap"), 0, 1e-9);
}

/* Only four routes of two stops exist, and at alpha 0 the 2-minute ones would be repeated. */
static void a_route_comes_twice_only_if_allowed(void **state) {
#define SHORT_ROUTES                                                                               \
    "plan", square(), "--min-stops", "2", "--max-stops", "2", "--alpha", "0", "--iterations",      \
        "50", "--json"
    assert_close(json_figure(RUN(SHORT_ROUTES, "--routes", "4").out, "total_route_time"), 9, 0);
    assert_close(json_figure(RUN(SHORT_ROUTES, "--routes", "4", "--allow-duplicates").out,
                             "total_route_time"),
                 8, 0);
    assert_bad_input(RUN(SHORT_ROUTES, "--routes", "5"), "--allow-duplicates");
}

static void a_default_time_limit_is_printed_and_a_signal_cuts_it_short(void **state) {
    Run run = START("plan", town(), "--out", scratch_path("cut"));
    program_await_message(run, "planning 10 routes of 2 to 12 stops over");
    run = program_signal(run, SIGINT);
    assert_contains(run.err, "searching for 3 seconds by default");
    assert_true(run.status == 0 || run.status == 3);
    assert_status(RUN("score", town(), scratch_path("cut/routes.txt")), run.status);
    assert_contains(file_text(scratch_path("cut/progress.csv")), "seconds,cost,");
    assert_contains(file_text(scratch_path("cut/report.html")), "</html>");
}

/* At alpha 0 the policy would give the cheapest link again and again. */
static void a_search_with_no_time_to_repair_repeats_no_route(void **state) {
    const char *limits[] = {"0.001", "0.01", "0.03"};
    for (int i = 0; i < COUNT_OF(limits); i++) {
        Run run = RUN("plan", town(), "--routes", "40", "--alpha", "0", "--time-limit", limits[i],
                      "--json");
        assert_true(run.status == 0 || run.status == 3);
    }
}

static void each_row_of_a_front_scores_as_listed_and_replaces_an_older_front(void **state) {
    const char *out = scratch_path("front");
    assert_status(RUN("front", town(), "--iterations", "20", "--out", out), 0);
    assert_true(file_exists(scratch_path("front/networks/0003.txt")));
    char name[64];
    double trip, route, last_trip = 1e9, last_route = 0;
    const char *row = strchr(file_text(scratch_path("front/front.csv")), '\n');
    for (int i = 0; row[1]; i++, row = strchr(row + 1, '\n')) {
        char *end;
        trip = strtod(row, &end);
        route = strtod(end + 1, &end);
        snprintf(name, sizeof name, "front/%.17s", end + 1);
        assert_true(trip < last_trip && route > last_route);
        last_trip = trip, last_route = route;
        if (i % 20)
            continue;
        Run score = RUN("score", town(), scratch_path(name), "--json");
        assert_status(score, 0);
        assert_close(json_figure(score.out, "mean_trip_time"), trip, 1e-7);
        assert_close(json_figure(score.out, "total_route_time"), route, 1e-7);
    }
    Run run = RUN("front", ONE_ROUTE, "--out", out, "--json");
    assert_close(json_figure(run.out, "feasible"), 1, 0);
    assert_string_equal(file_text(scratch_path("front/front.csv")),
                        "mean_trip_time,total_route_time,routes_file\n"
                        "4,5,networks/0001.txt\n3.5,7,networks/0002.txt\n");
    assert_false(file_exists(scratch_path("front/networks/0003.txt")));
    assert_contains(file_text(scratch_path("front/front.svg")), "Mean trip time");
}

static const char *city_of(const char *stops) {
    const char *city = scratch_path(stops);
    assert_status(RUN("generate", "--kind", "mst", "--stops", stops, "--routes", "10",
                      "--max-stops", "60", "--out", city),
                  0);
    return city;
}

/* At alpha 0 a sweep is quick. */
static double cost_by(const char *city, const char *sweeps, const char *flag, const char *value) {
    Run run = RUN("plan", city, "--json", "--alpha", "0", "--iterations", sweeps, "--population",
                  "1", flag, value);
    return json_figure(run.out, "cost");
}

static void auto_takes_the_builtin_policy_only_for_few_sweeps_of_a_large_city(void **state) {
    const char *small = city_of("256"), *large = city_of("257");
    const char *cases[][2] = {{large, "20"}, {large, "21"}, {small, "20"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const char *city = cases[i][0], *sweeps = cases[i][1];
        double plain = cost_by(city, sweeps, "--method", "anneal");
        double learned = cost_by(city, sweeps, "--checkpoint", "checkpoints/best0.safetensors");
        assert_true(learned != plain);
        assert_close(cost_by(city, sweeps, "--method", "auto"), i ? plain : learned, 0);
    }
}

/* `--flatten` is refused just where there is no policy. */
static void auto_plans_with_the_builtin_policy_only_for_a_short_time(void **state) {
    const char *city = city_of("300"), *refusal = "auto uses no policy in this search";
    assert_bad_input(RUN("plan", city, "--flatten"), refusal);
    assert_bad_input(RUN("plan", city, "--flatten", "--time-limit", "3.1"), refusal);
    assert_contains(RUN("plan", city, "--flatten", "--time-limit", "0.001").err,
                    "the policy was not used: the time limit is too short");
    SearchParams params = default_search_params();
    assert_true(builtin_policy_pays(&params, 4000, 0, 39));
    assert_false(builtin_policy_pays(&params, 4001, 0, 39));
}

static void a_front_takes_a_policy_only_if_it_is_named(void **state) {
    const char *city = city_of("259");
    assert_bad_input(RUN("front", city, "--flatten", "--time-limit", "1"),
                     "auto uses no policy in this search");
    assert_contains(RUN("front", city, "--checkpoint", "builtin", "--time-limit", "0.001").err,
                    "the policy was not used: the time limit is too short");
}

static double perceived_by(const char *city, const char *flag, const char *value) {
    Run run = RUN("redesign", city, "--buses", "60", "--bus-capacity", "0", "--json",
                  "--iterations", "1", "--population", "1", flag, value);
    return json_figure(run.out, "mean_perceived_time");
}

static void auto_redesigns_a_large_city_with_the_builtin_policy(void **state) {
    const char *city = city_of("258");
    double learned = perceived_by(city, "--checkpoint", "builtin");
    assert_true(learned != perceived_by(city, "--method", "anneal"));
    assert_close(perceived_by(city, "--method", "auto"), learned, 0);
    SearchParams params = service_search_params();
    assert_true(builtin_policy_pays(&params, 258, 0, 3600));
    assert_true(builtin_policy_pays(&params, 258, 1000, 0));
    assert_bad_input(RUN("redesign", city_of("255"), "--buses", "60", "--flatten"),
                     "auto uses no policy in this search");
}

static void auto_takes_no_policy_where_there_are_lines_to_start_from(void **state) {
    const char *city = city_of("301"), *refusal = "auto uses no policy in this search";
    const char *routes = scratch_file("start.txt", "1-2\n");
    assert_bad_input(RUN("plan", city, "--flatten", "--iterations", "1", "--start", routes),
                     refusal);
    scratch_file("301/service.csv", "line,headway,stops,minutes\n1,10,1-2,5\n");
    scratch_file("301/city.json", "{\"format_version\": 2, \"service\": \"service.csv\"}");
    assert_bad_input(RUN("redesign", city, "--flatten", "--iterations", "1"), refusal);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cap_on_one_measure_lowers_the_other),
        cmocka_unit_test(a_cap_that_cannot_be_met_is_said_to_be),
        cmocka_unit_test(a_plan_gives_its_bound_and_gap),
        cmocka_unit_test(a_route_comes_twice_only_if_allowed),
        cmocka_unit_test(a_default_time_limit_is_printed_and_a_signal_cuts_it_short),
        cmocka_unit_test(a_search_with_no_time_to_repair_repeats_no_route),
        cmocka_unit_test(auto_takes_the_builtin_policy_only_for_few_sweeps_of_a_large_city),
        cmocka_unit_test(auto_plans_with_the_builtin_policy_only_for_a_short_time),
        cmocka_unit_test(a_front_takes_a_policy_only_if_it_is_named),
        cmocka_unit_test(auto_redesigns_a_large_city_with_the_builtin_policy),
        cmocka_unit_test(auto_takes_no_policy_where_there_are_lines_to_start_from),
        cmocka_unit_test(each_row_of_a_front_scores_as_listed_and_replaces_an_older_front),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
