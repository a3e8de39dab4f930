/* Our figures against those that other authors published with their networks. */
#include <stdio.h>

#include "datasets/formats/table.h"
#include "test/support/program.h"

enum { CITY, ROUTES, FIRST_FIGURE };
static const Column COLUMNS[] = {
    {"city", false},
    {"routes_file", false},
    {"mean_trip_time", false},
    {"total_route_time", false},
    {"d0", false},
    {"d1", false},
    {"d2", false},
    {"dun", false},
};

static const char *named_in(const char *folder, const Table *table, int column) {
    char name[256];
    snprintf(name, sizeof name, "%s/%s", folder, table_text(table, column));
    return data_path(name);
}

static void every_published_figure_is_matched(void **state) {
    Error error = {0};
    Table table;
    assert_ok(table_open(&table, data_path("published/expected.csv"), NULL, &error), &error);
    assert_ok(table_find_header(&table, COLUMNS, COUNT_OF(COLUMNS), &error), &error);
    int rows = 0;
    for (; table_next(&table, &error); rows++) {
        Run run = RUN("score", named_in("benchmarks", &table, CITY),
                      named_in("published", &table, ROUTES), "--json");
        assert_status(run, 0);
        for (int column = FIRST_FIGURE; column < COUNT_OF(COLUMNS); column++) {
            double published;
            assert_ok(table_number(&table, column, "figure", &published, &error), &error);
            assert_close(json_figure(run.out, COLUMNS[column].names), published, 0.5e-4);
        }
    }
    assert_ok(!table.failed, &error);
    assert_true(rows >= 8);
    table_close(&table);
}

static void mandl_is_the_same_in_both_layouts(void **state) {
    const char *routes = scratch_file("mandl.txt", "1-2-3-6-8-10-11-12\n5-4-6-15-9\n7-15-8\n"
                                                   "10-14-13-11\n2-4-12\n7-10-13\n");
    Run tables = RUN("score", data_path("benchmarks/mandl1"), routes, "--json");
    Run matrices = RUN("score", data_path("matrix"), routes, "--json");
    assert_status(tables, 0);
    assert_status(matrices, 0);
    assert_string_equal(matrices.out, tables.out);
}

static void a_benchmarks_name_brings_its_limits(void **state) {
    Run run = RUN("score", data_path("benchmarks/mandl1"), scratch_file("one.txt", "1-2\n"));
    assert_status(run, 3);
    assert_contains(run.out, "1 route instead of 6");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_published_figure_is_matched),
        cmocka_unit_test(mandl_is_the_same_in_both_layouts),
        cmocka_unit_test(a_benchmarks_name_brings_its_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
