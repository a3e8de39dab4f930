/* Route files of several networks, and those that count stops from 0. */
#include <jansson.h>

#include "test/support/program.h"
#include "test/support/town.h"

static Run score(const char *text, const char *flag) {
    return RUN("score", town_with(NULL, NULL), scratch_file("r.txt", text), "--json", flag);
}

static void each_network_of_a_file_is_scored_as_if_alone(void **state) {
    static const char *const alone[] = {"1-2-3\n3-4\n", "1-2-3-4\n", "2\n3-4\n1\n"};
    static const char *const titles[] = {"Two \"short\" lines", "", "Poor"};
    static const int lines[] = {1, 6, 8};
    Run run = score("Two \"short\" lines\n2\n1-2-3\n3-4\n\n1\n1 2 3 4\nPoor\n2\n3-4\n1\n", NULL);
    assert_status(run, 3);
    assert_int_equal(json_figure(run.out, "network_count"), 3);
    assert_int_equal(json_figure(run.out, "feasible_count"), 2);
    json_t *all = json_loads(run.out, 0, NULL);
    for (int i = 0; i < COUNT_OF(alone); i++) {
        json_t *expected = json_loads(score(alone[i], NULL).out, 0, NULL);
        json_object_update_new(expected,
                               json_pack("{s:s, s:i}", "title", titles[i], "line", lines[i]));
        assert_true(json_equal(expected, json_array_get(json_object_get(all, "networks"), i)));
        json_decref(expected);
    }
    json_decref(all);
}

static void the_table_has_a_row_for_each(void **state) {
    const char *town = town_with(NULL, NULL);
    const char *file = scratch_file("r.txt", "A\x1b[2J\n2\n1-2-3\n3-4\nB\n1\n1-2-3-4\n");
    Run run = RUN("score", town, file);
    assert_status(run, 0);
    assert_contains(run.out, "    1      2     9.2500      12.50  70.00  30.00");
    assert_contains(run.out, "yes      A [2J\n    5      1     7.7500");
    assert_contains(RUN("score", town, file, "--routes=2").out, "B: 1 route instead of 2");
    assert_bad_input(RUN("score", town, file, "--fixed", file), ":5: a second network begins");
}

static void a_fault_in_any_network_stops_all(void **state) {
    assert_bad_input(score("A\n2\n1-2\nB\n1\n1-2\n", NULL), ":2: the count is 2, but 1 route");
    assert_bad_input(score("A\n1\n1-2\n2-3\nB\n1\n1-2\n", NULL), ":2: the count is 1, but 2");
    assert_bad_input(score("A\n1\n1-2\nB\n2\n1-2\n", NULL), ":5: the count is 2, but 1 route");
    assert_bad_input(score("A\n1\n1-2\nB\n1\n1-9\n", NULL), ":6: unknown stop '9'");
    assert_bad_input(score("A\n1\n1-2\nB\n0\n", NULL), ":4: there are no routes");
}

static void the_literature_on_mandl_is_read(void **state) {
    Run run = RUN("score", data_path("benchmarks/mandl1"),
                  data_path("published/mandl1_literature.txt"), "--json");
    assert_status(run, 3);
    assert_int_equal(json_figure(run.out, "network_count"), 122);
}

static void counting_from_zero_needs_the_flag(void **state) {
    assert_bad_input(score("2-3\n0-1-2\n", NULL),
                     "r.txt:2: unknown stop '0'; the city is numbered");
    assert_bad_input(score("0-1-2\n2-3\n", NULL), "give --from-zero");
    Run run = score("0-1-2\n2-3\n", "--from-zero");
    assert_string_equal(run.out, score("1-2-3\n3-4\n", NULL).out);
    assert_contains(run.err, "added 1 to every stop's number");
    assert_bad_input(score("4-5\n", "--from-zero"), "unknown stop '5' when counting from 0");

    const char *town = town_with("nodes.csv", "id\n0\n1\n2\n3\n4\n");
    assert_bad_input(RUN("score", town, scratch_file("r.txt", "1-2\n"), "--from-zero"),
                     "needs a city whose stops are numbered from 1");
}

static void links_give_away_a_numbering_without_a_zero(void **state) {
    const char *town = town_with("links.csv", "from,to,time\n1,2,1\n2,4,1\n4,3,1\n3,5,1\n");
    Run run = RUN("score", town, scratch_file("r.txt", "1-3-2-4\n"));
    assert_status(run, 3);
    assert_contains(run.err, "r.txt:1: these routes seem to be numbered from 0");
    run = RUN("score", town, scratch_file("r.txt", "1-2-4-3\n"), "--from-zero");
    assert_contains(run.err, "seem to be numbered from 1");
    assert_string_equal(RUN("score", town, scratch_file("r.txt", "1-2-4-3\n")).err, "");
}

/* The first line goes back by another way, so each of its directions is a one-way route. */
static void a_plan_starts_from_todays_one_way_routes(void **state) {
    scratch_file("today/nodes.csv", "id\nA\nB\nC\nD\nX\nP\n");
    scratch_file("today/links.csv", "from,to,time\nA,B,3\nB,C,3\nC,D,3\nB,X,2\nX,C,2\nC,P,4\n");
    scratch_file("today/demand.csv", "from,to,demand\nA,D,10\nX,P,5\nD,X,2\n");
    scratch_file(
        "today/city.json",
        "{\"routes\": 2, \"min_stops\": 2, \"max_stops\": 5, \"existing\": \"existing.txt\"}");
    const char *today = scratch_file("today/existing.txt", "A>B>C>D\nD>C>X>B>A\nP-C\n");
    Run run = RUN("plan", scratch_path("today"), "--start", today, "--iterations", "2", "--json");
    assert_status(run, 0);
    assert_contains(run.err, "2 routes were made to run both ways");
    Run same =
        RUN("score", scratch_path("today"), scratch_file("r.txt", "D-C-X-B-A\nP-C\n"), "--json");
    assert_close(json_figure(run.out, "initial_cost"), json_figure(same.out, "cost"), 1e-9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_network_of_a_file_is_scored_as_if_alone),
        cmocka_unit_test(the_table_has_a_row_for_each),
        cmocka_unit_test(a_fault_in_any_network_stops_all),
        cmocka_unit_test(the_literature_on_mandl_is_read),
        cmocka_unit_test(counting_from_zero_needs_the_flag),
        cmocka_unit_test(links_give_away_a_numbering_without_a_zero),
        cmocka_unit_test(a_plan_starts_from_todays_one_way_routes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
