/* Cities as researchers and spreadsheets leave them. */
#include <stdlib.h>
#include <string.h>

#include "datasets/formats/city_files.h"
#include "test/support/imported.h"
#include "test/support/town.h"

/* It has a note with that text, or with NULL none. */
static City *read_noting(const char *folder, const char *part) {
    Notes notes = {0};
    Error error;
    City *city = city_read(folder, NULL, &notes, &error);
    assert_ok(city, &error);
    assert_int_equal(notes.count > 0, part != NULL);
    if (part)
        assert_contains(notes.lines[notes.count - 1], part);
    notes_free(&notes);
    return city;
}

static void matrices_may_have_labels_dashes_or_a_large_number(void **state) {
    static const char PLAIN[] = "0 0 7\n0 0 0\n9 0 0\n";
    static const char *const cases[][6] = {
        {"ATravelTimes.txt", "0 2 -\n2 0 5\n- 5 0\n", "ADemand.txt", "- - 7\n- - -\n9 - -\n", "1"},
        {"ATravelTimes.txt", "-,2,NA\n2,-,5\nNA,5,-\n", "ADemand.txt", PLAIN, "1"},
        {"ATravelTimes.txt", "0 2 9999\n2 0 5\n9999 5 0\n", "ADemand.txt", PLAIN, "1",
         "took 9999 to mean"},
        {"ATravelTimes.txt", "1e9 2 1e9\n2 1e9 5\n1e9 5 1e9\n", "ADemand.txt", PLAIN, "1",
         "took 1e+09"},
        {"times.csv", "Minutes\nstop;x;y;z\nx;0;2;\ny;2;0;5\nz;;5;0\n", "od.csv",
         ",z,x\nx,7,0\nz,0,9\n", "x"},
        {"time.txt", "x y z\nx 0 2 Inf\ny 2 0 5\nz Inf 5 0\n", "trips.txt", PLAIN, "x"},
        {"Dist.csv", ",0,1,2\n0,0,2,10000\n1,2,0,5\n2,10000,5,0\n", "OD_Matrix.csv",
         ",0,1,2\n0,0,0,7\n1,0,0,0\n2,9,0,0\n", "0", "took 10000"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const char *folder = fresh_folder();
        put_file(folder, cases[i][0], cases[i][1]);
        put_file(folder, cases[i][2], cases[i][3]);
        City *city = read_noting(folder, cases[i][5]);
        assert_int_equal(city->stops, 3);
        assert_string_equal(city_stop_id(city, 0, (char[16]){0}), cases[i][4]);
        assert_true(city->link[city_at(city, 0, 2)] == NO_WAY);
        assert_close(city->mean_drive_minutes, 7, 1e-9);
        assert_close(city->demand[city_at(city, 0, 2)], 7, 0);
        assert_close(city->demand[city_at(city, 2, 0)], 9, 0);
        city_free(city);
    }
}

static void a_long_link_is_no_missing_one(void **state) {
    const char *folder = fresh_folder();
    put_file(folder, "ATravelTimes.txt", "0 2 120\n2 0 5\n120 5 0\n");
    put_file(folder, "ADemand.txt", "0 0 7\n0 0 0\n9 0 0\n");
    City *city = read_noting(folder, NULL);
    assert_true(city->link[city_at(city, 0, 2)] == to_ticks(120));
    city_free(city);
}

static void columns_that_nearly_match_get_a_note(void **state) {
    static const char *const near[] = {"terminals",      "Terminal (1=yes)", "termnial",
                                       "isTerminalStop", "Stop names",       "lat_deg"};
    static const char *const other[] = {"zone", "platform", "game", "population"};
    for (int i = 0; i < COUNT_OF(near) + COUNT_OF(other); i++) {
        const char *name = i < COUNT_OF(near) ? near[i] : other[i - COUNT_OF(near)];
        char *nodes = format_text("id,%s\n1,0\n2,0\n3,0\n4,0\n", name);
        city_free(read_noting(town_with("nodes.csv", nodes), i < COUNT_OF(near) ? name : NULL));
        free(nodes);
    }
    assert_bad_input(RUN("plan", town_with("links.csv", "from,to,time (s)x\n1,2,3\n")),
                     "if that is 'time (s)x', rename it");
}

static void times_in_another_unit_get_a_note(void **state) {
    city_free(read_noting(town_with("links.csv", "from,to,time\n1,2,0.07\n2,3,0.04\n3,4,0.1\n"),
                          "are they hours,"));
    city_free(read_noting(town_with("links.csv", "from,to,time\n1,2,240\n2,3,150\n3,4,360\n"),
                          "are they seconds,"));
    city_free(
        read_noting(town_with("walks.csv", "from,to,minutes\n1,2,1100\n"), "the median walk"));
}

static void units_totals_and_ids_with_a_decimal_are_understood(void **state) {
    City *city = read_noting(
        town_with("walks.csv", "from,to,minutes\n-,-,(min)\n1.0,2.0,19.5\nTotal,,19.5\n"),
        "row of totals");
    assert_int_equal(city->walk_count, 1);
    assert_close(city->walks[0].minutes, 19.5, 0);
    city_free(city);
    const char *service =
        scratch_file("service.csv", "line,headway,stops\n,min,\nA,12.5,1-2-3-4\nTotal,12.5,\n");
    assert_close(
        json_figure(RUN("score", town_with(NULL, NULL), service, "--json").out, "buses_in_service"),
        2, 1e-9);
    assert_bad_input(RUN("plan", town_with("links.csv", "from,to,time\n-,-,hours\n1,2,3\n")),
                     "links.csv:2:");
}

static void default_limits_suit_two_stops_and_a_line_with_two_terminals(void **state) {
    static const int sizes[] = {2, 3, 30};
    for (int i = 0; i < COUNT_OF(sizes); i++) {
        char nodes[512] = "id,terminal\n", links[512] = "from,to,time\n", demand[64];
        for (int stop = 1; stop <= sizes[i]; stop++) {
            sprintf(nodes + strlen(nodes), "%d,%d\n", stop, stop == 1 || stop == sizes[i]);
            if (stop > 1)
                sprintf(links + strlen(links), "%d,%d,2\n", stop - 1, stop);
        }
        sprintf(demand, "from,to,demand\n1,%d,5\n", sizes[i]);
        const char *town = town_with("nodes.csv", nodes);
        put_file(town, "links.csv", links);
        put_file(town, "demand.csv", demand);
        Run run = RUN("plan", town, "--time-limit=0.1", "--threads=1", "--json");
        assert_status(run, 0);
        assert_close(json_figure(run.out, "total_route_time"), 2 * (sizes[i] - 1), 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matrices_may_have_labels_dashes_or_a_large_number),
        cmocka_unit_test(a_long_link_is_no_missing_one),
        cmocka_unit_test(columns_that_nearly_match_get_a_note),
        cmocka_unit_test(times_in_another_unit_get_a_note),
        cmocka_unit_test(units_totals_and_ids_with_a_decimal_are_understood),
        cmocka_unit_test(default_limits_suit_two_stops_and_a_line_with_two_terminals),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
