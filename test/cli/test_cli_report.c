#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "test/support/program.h"
#include "test/support/town.h"

#define PROGRESS_HEADER "seconds,cost,mean_trip_time,total_route_time\n"
#define FRONT_HEADER "mean_trip_time,total_route_time,routes_file\n"

static const char *page(void) {
    return scratch_path("out/report.html");
}

/* The value at a path such as "networks.0.name". */
static json_t *at(json_t *value, const char *path) {
    char *copy = format_text("%s", path), *rest = copy;
    for (char *key; (key = strsep(&rest, "."));)
        value = json_is_array(value) ? json_array_get(value, strtoul(key, NULL, 10))
                                     : json_object_get(value, key);
    free(copy);
    if (!value)
        fail_msg("there is no %s", path);
    return value;
}

static void assert_number(json_t *root, const char *path, double expected) {
    assert_true(json_is_number(at(root, path)));
    check_close(json_number_value(at(root, path)), expected, 1e-4, path, __FILE__, __LINE__);
}

/* What the page that the run wrote holds, read up to where a browser would. */
static json_t *page_data(Run run) {
    assert_status(run, 0);
    const char *mark = "id=\"data\">", *start = strstr(file_text(page()), mark);
    assert_non_null(start);
    start += strlen(mark);
    json_t *data = json_loadb(start, strcspn(start, "<"), 0, NULL);
    assert_non_null(data);
    return data;
}

static void figures_match_those_worked_by_hand(void **state) {
    Run run = RUN("report", town_with(NULL, NULL), scratch_file("two.txt", "1-2-3\n3-4\n"), "--out",
                  page(), "--bus-capacity=10", "--max-headway=12", "--bus-cost=90", "--json");
    assert_status(run, 0);
    assert_string_equal(run.err, "");
    json_t *root = json_loads(run.out, 0, NULL), *network = at(root, "networks.0");
    assert_number(network, "mean_trip_time", 9.25);
    assert_number(network, "routes.0.boardings", 40);
    assert_number(network, "routes.0.peak_load", 40);
    assert_number(network, "routes.0.headway", 12);
    assert_number(network, "routes.0.buses", 2);
    assert_number(network, "routes.1.boardings", 90);
    assert_number(network, "routes.1.peak_load", 60);
    assert_number(network, "routes.1.headway", 10);
    assert_number(network, "buses", 4);
    assert_number(network, "cost_per_hour", 360);
    json_decref(root);
}

static void stops_gain_and_lose(void **state) {
    const char *two = scratch_file("existing.txt", "1-2-3\n3-4\n");
    const char *one = scratch_file("through/routes.txt", "1-2-3-4\n");
    const char *part = scratch_file("part.txt", "3-4\n");
    json_t *data =
        page_data(RUN("report", town_with(NULL, NULL), two, one, part, part, "--out", page()));
    assert_string_equal(json_string_value(at(data, "networks.0.summary.name")), "Today");
    assert_string_equal(json_string_value(at(data, "networks.1.summary.name")), "Through");
    assert_string_equal(json_string_value(at(data, "networks.3.summary.name")), "part (4)");
    assert_number(data, "networks.0.stops.minutes.0", (10 * 4 + 30 * 17.5) / 40);
    assert_number(data, "networks.0.histogram.step", 0.1);
    assert_number(data, "networks.0.histogram.shares.175", 30);
    assert_number(data, "networks.1.change.shares.quicker", 30);
    assert_number(data, "networks.1.change.shares.same", 70);
    assert_number(data, "networks.1.change.minutes.0", -5 * 30 / 40.0);
    assert_number(data, "networks.1.change.minutes.3", -5 * 30 / 90.0);

    /* Stop 4's mean falls when its long trips are dropped, which is no gain. */
    assert_number(data, "networks.2.change.shares.lost", 40);
    assert_number(data, "networks.2.change.minutes.3", 0);
    assert_true(json_is_null(at(data, "networks.2.change.minutes.0")));
    json_decref(data);
}

static void fixed_lines_carry_riders_but_cost_nothing(void **state) {
    json_t *data = page_data(RUN("report", town_with(NULL, NULL), scratch_file("r.txt", "1-2\n"),
                                 "--fixed", scratch_file("rail.txt", "1-4-3\n"), "--out", page()));
    assert_number(data, "networks.0.summary.routes.1.boardings", 90);
    assert_number(data, "networks.0.summary.buses", 1);
    assert_number(data, "networks.0.lines.1.calls.1", 3); /* it drives past two stops */
    assert_number(data, "networks.0.lines.1.path.1", 1);
    json_decref(data);
}

static const char *town_with_service(void) {
    const char *town = town_with(
        "city.json",
        "{\"service\": \"service.csv\", \"existing\": \"existing.txt\", \"layover\": 2.5}");
    put_file(town, "existing.txt", "1-2-3-4\n");
    put_file(town, "service.csv", "line,headway,stops\nN7,20,1-2-3-4\n");
    return town;
}

static void services_are_reported_door_to_door(void **state) {
    const char *town = town_with_service();
    const char *plan = scratch_file("front/services/1.csv", "line,headway,stops,minutes,mode\n"
                                                            "N7,10,1-2-3-4,,\nT,6,4>3,1,tram\n");
    scratch_file("front/front.csv",
                 "mean_perceived_time,buses_in_service,service_file\n9,3,services/1.csv\n");
    scratch_file("front/services/progress.csv",
                 PROGRESS_HEADER "0,1,12,30\n"); /* of other routes */
    json_t *data = page_data(
        RUN("report", town, put_file(town, "existing.txt", "1-2-3-4\n"), plan, "--out", page()));
    json_t *today = at(data, "networks.0.summary"), *after = at(data, "networks.1.summary");
    assert_string_equal(json_string_value(at(today, "name")), "Today");
    assert_true(json_is_false(at(today, "buses_estimated"))); /* its service stands for it */
    assert_number(today, "mean_perceived_time", 10 + 7.75);
    assert_number(today, "buses_in_service", 2 * 15 / 20.);
    assert_string_equal(json_string_value(at(after, "routes.0.route")), "N7");
    assert_number(after, "mean_perceived_time", 0.1 * 9 + 0.3 * 17.5 + 0.6 * 4);
    assert_number(after, "routes.0.peak_load", 40);
    assert_number(after, "routes.1.boardings", 60);
    assert_number(after, "routes.1.headway", 6);
    assert_number(after, "cost_per_hour", 3 * 200);
    assert_number(data, "networks.0.lines.0.back.2", 60);
    assert_number(data, "networks.1.change.minutes.2", 4 - 16);
    assert_number(data, "front.0.0", 3);
    assert_int_equal(json_array_size(at(data, "progress")), 0);
    json_decref(data);
}

/* Both run 1-2-3-4, today every 20 minutes and in the plan every 10, and the mean ride is 7.75. */
static void the_comparison_is_repeated_under_other_assumptions(void **state) {
    const char *town = town_with_service();
    put_file(town, "city.json", "{\"service\": \"service.csv\", \"demand_modelled\": true}");
    const char *today = put_file(town, "service.csv", "line,headway,stops\nN7,20,1-2-3-4\n");
    const char *plan = scratch_file("often.csv", "line,headway,stops\nN7,10,1-2-3-4\n");
    Run run = RUN("report", town, today, plan, "--out", page());
    assert_contains(run.out, "and perceived time by -38.2% to -2");
    json_t *data = page_data(run), *found = at(data, "networks.1.summary.sensitivity");
    assert_number(found, "cases.0.journey_change_percent", -500 / 17.75);
    assert_number(found, "cases.2.value", 2.5);
    assert_number(found, "cases.2.perceived_change_percent", -100 * 12.5 / 32.75);
    assert_number(found, "perceived_change_range.0", -100 * 12.5 / 32.75);

    /* Only stop 1's trips have a choice: 10 take 4 minutes and 30 take 12.5. */
    assert_string_equal(json_string_value(at(found, "cases.7.assumption")), "trip_length");
    assert_number(found, "cases.7.value", 0.75);
    assert_close(json_number_value(at(found, "cases.7.journey_change_percent")),
                 -500 / (10 + 0.75 * 7.75), 0.01);
    assert_number(found, "cases.8.value", 1.11);
    assert_close(json_number_value(at(found, "cases.8.journey_change_percent")),
                 -500 / (10 + 0.4 * 12.5 + 0.6 * 6), 0.01);
    json_decref(data);
}

static void no_input_is_written_over(void **state) {
    const char *town = town_with_service(), *routes = scratch_file("mine.txt", "1-2-3-4\n");
    const char *link = scratch_path("link.html");
    assert_int_equal(symlink(routes, link), 0);
    const char *kept[] = {routes, link, put_file(town, "nodes.csv", TOWN_NODES),
                          put_file(town, "census.csv", "stop,jobs\n1,5\n"),
                          put_file(town, "service.csv", "line,headway,stops\nN7,20,1-2\n")};
    for (int i = 0; i < COUNT_OF(kept); i++) {
        const char *before = file_text(kept[i]);
        assert_status(RUN("report", town, routes, "--out", kept[i]), 2);
        assert_status(RUN("export", "geojson", town, routes, "--out", kept[i]), 2);
        assert_status(RUN("export", "gtfs", town, routes, "--out", kept[i]), 2);
        assert_string_equal(file_text(kept[i]), before);
    }
}

static void todays_routes_show_no_estimate_of_buses(void **state) {
    const char *town = town_with_service();
    Run run = RUN("report", town, put_file(town, "existing.txt", "1-2-3-4\n"), "--out", page());
    assert_contains(run.err, "routeloom redesign");
    assert_contains(run.out, "      -             -  Today\n");
    json_t *data = page_data(run);
    assert_number(data, "settings.layover", 0); /* the city's is for services */
    json_decref(data);
}

static void text_cannot_end_the_data(void **state) {
    const char *routes = scratch_file("\xff.txt", "1-2-3-4\n");
    json_t *data = page_data(
        RUN("report", town_with(NULL, NULL), routes, "--title", "</script><b>", "--out", page()));
    assert_string_equal(json_string_value(at(data, "title")), "</script><b>");
    assert_string_equal(json_string_value(at(data, "networks.0.summary.name")), "?");
    json_decref(data);
}

static void assert_search(Run run, size_t progress_rows, size_t front_rows) {
    json_t *data = page_data(run);
    assert_int_equal(json_array_size(at(data, "progress")), progress_rows);
    assert_int_equal(json_array_size(at(data, "front")), front_rows);
    json_decref(data);
}

static void progress_and_front_are_found_or_named(void **state) {
    const char *town = town_with(NULL, NULL), *network = "1-2-3-4\n";
    const char *plan = scratch_file("plan/routes.txt", network);
    const char *listed = scratch_file("front/networks/0007.txt", network);
    const char *stranger = scratch_file("front/networks/mine.txt", network);
    const char *progress =
        scratch_file("plan/progress.csv", PROGRESS_HEADER "0,2,9,20\n1,1,8,13\n");
    const char *front =
        scratch_file("front/front.csv", FRONT_HEADER "7.75,12.5,networks/0007.txt\n");
    assert_search(RUN("report", town, plan, "--out", page()), 2, 0);
    assert_search(RUN("report", town, listed, "--out", page()), 0, 1);
    assert_search(RUN("report", town, stranger, "--out", page()), 0, 0);
    assert_search(
        RUN("report", town, stranger, "--progress", progress, "--front", front, "--out", page()), 2,
        1);
}

static void a_long_search_is_thinned(void **state) {
    const char *path = scratch_path("long.csv");
    SafeFile file = {0};
    Error error = {0};
    assert_ok(file_begin(&file, path, &error), &error);
    fputs(PROGRESS_HEADER, file.stream);
    for (int row = 0; row <= 20000; row++)
        fprintf(file.stream, "%d,%d,1,1\n", row, 20001 - row);
    assert_ok(file_commit(&file, &error), &error);
    json_t *data = page_data(RUN("report", town_with(NULL, NULL), scratch_file("r.txt", "1-2\n"),
                                 "--progress", path, "--out", page()));
    json_t *rows = at(data, "progress");
    assert_in_range(json_array_size(rows), 1000, 1002);
    assert_number(rows, "0.1", 20001);
    assert_number(json_array_get(rows, json_array_size(rows) - 1), "1", 1);
    json_decref(data);
}

static void bad_input_is_explained(void **state) {
    static const char *const files[][3] = {
        {"--progress", PROGRESS_HEADER "0,1,2,3\n1,x,2,3\n", "bad.csv:3: "},
        {"--progress", PROGRESS_HEADER "2,1,2,3\n1,1,2,3\n", "bad.csv:3: seconds must not be less"},
        {"--front", FRONT_HEADER "-1,2,a\n", "bad.csv:2: mean_trip_time must be from 0"},
        {"--front", "a,b\n1,2\n", "mean_trip_time"},
    };
    const char *town = town_with(NULL, NULL), *r = scratch_file("r.txt", "1-2-3-4\n");
    const char *out = scratch_path("never.html");
    for (int i = 0; i < COUNT_OF(files); i++)
        assert_bad_input(
            RUN("report", town, r, "--out", out, files[i][0], scratch_file("bad.csv", files[i][1])),
            files[i][2]);
    assert_bad_input(RUN("report", town, "--out", out), "report needs ROUTES");
    assert_bad_input(RUN("report", town, r, r, r, r, r, r, r, r, r, "--out", out), "at most 8");
    assert_bad_input(RUN("report", town, r, r, "--names=A", "--out", out), "one name for each");
    assert_bad_input(RUN("report", town, r, "--names=A,B", "--out", out), "one name for each");
    assert_bad_input(RUN("report", town, r, scratch_file("s.txt", "1-2\n1-9\n"), "--out", out),
                     "s.txt:2: ");
    assert_bad_input(RUN("report", town, r, "--centre=9", "--out", out), "--centre takes the id");
    assert_bad_input(RUN("report", town, r, "--bus-capacity=0", "--out", out), "--bus-capacity");
    assert_bad_input(RUN("report", town, r, "--out", town), "it is a folder");
    assert_false(file_exists(out));
}

static void doubtful_demand_is_pointed_out(void **state) {
    Run run = RUN("report", town_with("city.json", "{\"demand_modelled\": true}"),
                  scratch_file("r.txt", "1-2-3-4\n"), "--demand-hours=0.01", "--out", page());
    assert_status(run, 0);
    assert_contains(run.out, "The demand is modelled");
    assert_contains(run.err, "a bus every 42 s");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(figures_match_those_worked_by_hand),
        cmocka_unit_test(stops_gain_and_lose),
        cmocka_unit_test(fixed_lines_carry_riders_but_cost_nothing),
        cmocka_unit_test(services_are_reported_door_to_door),
        cmocka_unit_test(the_comparison_is_repeated_under_other_assumptions),
        cmocka_unit_test(no_input_is_written_over),
        cmocka_unit_test(todays_routes_show_no_estimate_of_buses),
        cmocka_unit_test(text_cannot_end_the_data),
        cmocka_unit_test(progress_and_front_are_found_or_named),
        cmocka_unit_test(a_long_search_is_thinned),
        cmocka_unit_test(bad_input_is_explained),
        cmocka_unit_test(doubtful_demand_is_pointed_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
