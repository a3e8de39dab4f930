#include <stdio.h>
#include <string.h>

#include "datasets/formats/service_file.h"
#include "test/support/cities.h"
#include "test/support/program.h"

#define HEADER "line,headway,stops,minutes,mode\n"

/* Four stops in a row, 3 minutes apart, and a fifth that no street reaches. */
static City *town(const char *const *ids) {
    City *city = city_new(5);
    city->ids = ids ? NEW(char *, 5) : NULL;
    for (int stop = 0; ids && stop < 5; stop++)
        city->ids[stop] = strdup(ids[stop]);
    for (int stop = 1; stop < 4; stop++)
        city_add_link(city, stop - 1, stop, to_ticks(3));
    city->demand[1] = 1;
    return finished(city);
}

static void every_form_gives_the_same_service(void **state) {
    static const char *const forms[] = {
        HEADER "10,7.5,1-2-4,,\nR,12,4>5>4,1.5 2,rail\n",
        "\xef\xbb\xbfLine;Headway;Stops;Minutes;Mode\r\n10;7,5;1-2-4;;Bus\r\nR;12;4>5>4;1,5 2;Rail",
        ("Plan\nmode,stops,line,minutes,headway,version\n,1 - 2 - 4,10,,7.5,1\n"
         "rail,4 > 5 > 4,R, 1.5  2 ,12,\n"),
    };
    City *city = town(NULL);
    for (int i = 0; i < COUNT_OF(forms); i++) {
        const char *path = scratch_file("form.csv", forms[i]), *copy = scratch_path("copy.csv");
        Service service;
        Error error;
        assert_true(is_service_file(path));
        assert_ok(service_read(&service, path, city, NULL, &error), &error);
        assert_close(pattern_buses(&service.patterns[0], city, 1), 2 * (9 + 1) / 7.5, 1e-12);
        assert_ok(service_write(&service, copy, city, &error), &error);
        assert_string_equal(file_text(copy), HEADER "10,7.5,1-2-4,,bus\nR,12,4>5>4,1.5 2,rail\n");
        service_free(&service);
    }
    city_free(city);
}

static void awkward_names_stay_text_and_come_back(void **state) {
    static const char *const names[] = {"=1+1", "-x", "a,\"b\"", "@7", "'=2"};
    City *city = town(names);
    Service service = {0}, again;
    Stop stops[] = {0, 1, 2, 3, 4, 0};
    for (int p = 0; p < 5; p++)
        service_add(&service, &(Pattern){.line = (char *)names[p],
                                         .headway = 60. / 7,
                                         .route = {2, p % 2, .stops = stops + p},
                                         .minutes = (double[]){p / 3.}});
    const char *path = scratch_path("names.csv");
    Error error;
    assert_ok(service_write(&service, path, city, &error), &error);
    assert_contains(file_text(path), "\n'=1+1,8.5714285714285712,\"\"\"=1+1\"\"-");
    assert_ok(service_read(&again, path, city, NULL, &error), &error);
    assert_int_equal(again.count, 5);
    for (int p = 0; p < 5; p++) {
        const Pattern *pattern = &again.patterns[p];
        assert_string_equal(pattern->line, names[p]);
        assert_true(pattern->headway == 60. / 7 && pattern->minutes[0] == p / 3.);
        assert_int_equal(pattern->route.one_way, p % 2);
        assert_memory_equal(pattern->route.stops, stops + p, 2 * sizeof(Stop));
    }
    service_free(&service);
    service_free(&again);
    city_free(city);
}

static void faults_are_named_with_their_line(void **state) {
    static const char *const cases[][2] = {
        {HEADER, "there are no lines"},
        {"line,hedway,stops\n1,5,1-2\n", ":1: the header has no column 'headway'"},
        {HEADER ",5,1-2\n", ":2: the line's name is missing"},
        {HEADER "1,0,1-2\n", ":2: the headway is 0"},
        {HEADER "1,often,1-2\n", ":2: the headway 'often'"},
        {HEADER "1,5\n", ":2: the stops are missing"},
        {HEADER "1,5,1-2\n1,5,1-9\n", ":3: unknown stop '9'"},
        {HEADER "1,5,1\n", ":2: a line needs at least two stops"},
        {HEADER "1,5,4-5\n", ":2: no streets connect stops '4' and '5'"},
        {HEADER "1,5,1-2-3,4\n", ":2: 3 stops need 2 times"},
        {HEADER "1,5,1-2,-4\n", ":2: the time '-4'"},
        {"line,stops,departures,version\n1,1-2,8:00,2\n", ":2: this is version 2"},
    };
    City *city = town(NULL);
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const char *path = scratch_file("bad.csv", cases[i][0]);
        Service service;
        Error error;
        assert_true(is_service_file(path));
        assert_false(service_read(&service, path, city, NULL, &error));
        assert_int_equal(error.kind, ERROR_INPUT);
        assert_contains(error.message, cases[i][1]);
        assert_int_equal(service.count, 0);
    }
    city_free(city);
}

static void slips_that_would_change_the_figures_get_a_note(void **state) {
    City *city = town(NULL);
    const char *path = scratch_file("slip.csv", "line,headway,stops,minuts,mode\n1,5,1-2,4,buss\n");
    Service service;
    Notes notes = {0};
    assert_true(service_read(&service, path, city, &notes, &(Error){0}));
    assert_int_equal(notes.count, 2);
    assert_contains(notes.lines[0], ":1: the column 'minuts' is not read");
    assert_contains(notes.lines[1], ":2: the mode 'buss' is not 'bus'");
    notes_free(&notes);
    service_free(&service);
    city_free(city);
}

static void route_files_are_not_services(void **state) {
    assert_false(is_service_file(scratch_file("a.txt", "One line with stops\n1\n1-2-3\n")));
    assert_false(is_service_file(scratch_file("b.txt", "1,2,3\n")));
    assert_false(is_service_file(scratch_file("c.txt", "")));
    assert_false(is_service_file(scratch_path("absent.csv")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_gives_the_same_service),
        cmocka_unit_test(awkward_names_stay_text_and_come_back),
        cmocka_unit_test(faults_are_named_with_their_line),
        cmocka_unit_test(slips_that_would_change_the_figures_get_a_note),
        cmocka_unit_test(route_files_are_not_services),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
