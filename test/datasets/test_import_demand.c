/* Tables of demand in their several forms, and zones' counts of people. */
#include <stdlib.h>
#include <string.h>

#include "test/support/feed.h"
#include "test/support/imported.h"

/* The usual feed, with these ids for A, B and C. */
static Run import_with(const char *a, const char *b, const char *c, const char *table,
                       const char *flag) {
    char *stops =
        format_text("stop_id,stop_lat,stop_lon\n%s,0,10\n%s,0,10.01\n%s,0,10.02\n", a, b, c);
    char *times =
        format_text(TIMES_HEADER "out,1,%s,8:00,\nout,2,%s,8:03,\nout,3,%s,8:06,\n", a, b, c);
    const char *feed = FEED("stops.txt", stops, "stop_times.txt", times);
    free(stops);
    free(times);
    return IMPORT("gtfs", feed, "--demand", scratch_file("od.csv", table),
                  flag ? flag : "--reach=800");
}

static void lists_and_matrices_give_the_same_demand(void **state) {
    static const char *const tables[][2] = {
        {"from,to,trips\n1,3,1200\n3,2,7.5\n"},
        {"from,to,trips\n-,-,(trips)\n1,3,\"1,200\"\n3,2,7.5\nTotal,,1207.5\n"},
        {"from;to;trips\n1;3;1 200\n3;2;7,5\n"},
        {"OD;1;2;3\n1;0;0;1200\n2;0;0;0\n3;0;7,5;0\n"},
        {"Trips in May\n,3,2,1,Total\n3,-,7.5,,7.5\n1,1200,NA,-,1200\nTotal,1200,7.5,0,1207.5\n"},
        {"1 2 3\n1 0 0 1200\n2 0 0 0\n3 0 7.5 0\n"},
        {"Ziel,Quelle,Wege (Tag),from\n3,1,1200,x\n2,3,7.5,x\n",
         "--demand-columns=quelle,Ziel,Wege (Tag)"},
    };
    for (int i = 0; i < COUNT_OF(tables); i++) {
        Imported result = imported(import_with("1", "2", "3", tables[i][0], tables[i][1]));
        assert_close(trips_between(result, "1", "3"), 1200, 0);
        assert_close(trips_between(result, "3", "2"), 7.5, 0);
        assert_close(json_figure(result.run.out, "trips_read"), 1207.5, 0);
        city_free(result.city);
    }
    assert_bad_input(import_with("1", "2", "3", "a,b,c\n1,2,3\n", NULL),
                     "name the columns with --demand-columns");
    assert_bad_input(import_with("1", "2", "3", "a,b,c\n1,2,3\n", "--demand-columns=a,b"),
                     "takes three names");
    assert_bad_input(import_with("1", "2", "3", "to,1,2\n1,0,3\n2,0,0\n", NULL),
                     "a row for each destination");
    assert_contains(import_with("1", "2", "3", "from,to,trips\n1,2,800\n1,3,1.200\n", NULL).err,
                    "if they are thousands");
}

static void a_matrix_may_reach_beyond_the_city(void **state) {
    Imported result =
        imported(import_with("1", "2", "3", ",1,2,77\n1,0,30,10\n2,0,0,0\n77,0,60,0\n", NULL));
    assert_close(result.city->total_demand, 30, 0);
    assert_close(tallied(result, "unknown id", "demand_percent"), 70, 1e-9);
    assert_contains(result.run.err, "here '77' is none of the ids");
    city_free(result.city);
}

static void lodes_goes_from_home_to_work_and_from_blocks_to_their_zones(void **state) {
    static const char LODES[] = "w_geocode,h_geocode,S000,SA01,createdate\n"
                                "010010201001000,010010202002017,5,1,20230321\n"
                                "10010201001003,10010202002001,2,1,20230321\n"
                                "010010201001000,019990202002017,3,1,20230321\n";
    static const char *const ids[][2] = {{"01001020100", "01001020200"},
                                         {"10010201001", "10010202002"}};
    for (int i = 0; i < COUNT_OF(ids); i++) {
        Imported result = imported(import_with(ids[i][0], ids[i][1], "x", LODES, NULL));
        assert_close(trips_between(result, ids[i][1], ids[i][0]), 7, 0);
        assert_close(result.city->total_demand, 7, 0);
        assert_contains(result.run.err, "it may be outside the city");
        city_free(result.city);
    }
}

static void ids_that_a_spreadsheet_changed_are_matched_or_explained(void **state) {
    Imported result = imported(import_with(
        "007", "1200", "36061000100",
        "from,to,trips\n7,1200.0,1\n7.00,\"1,200\",2\n01200,3.6061000100E+10,4\n", NULL));
    assert_close(trips_between(result, "007", "1200"), 3, 0);
    assert_close(trips_between(result, "1200", "36061000100"), 4, 0);
    assert_contains(result.run.err, "od.csv:2: '7' is no id");
    city_free(result.city);

    static const char *const unknown[][2] = {
        {"3.6061E+10", "has cut short"},
        {"01-Feb", "turned into a date"},
        {"7", "could be several ids"},
        {"", "an id is blank"},
        {"Centre", "'Centre' is none of the ids, such as '007'"}};
    for (int i = 0; i < COUNT_OF(unknown); i++) {
        char *table = format_text("from,to,trips\n007,%s,1\n", unknown[i][0]);
        assert_bad_input(import_with("007", "07", "36061000000", table, NULL), unknown[i][1]);
        free(table);
    }
    assert_bad_input(import_with("A", "B", "C", "from,to,trips\na,C,1\n", NULL),
                     "differs in case from the id 'A'");
}

static void a_survey_as_a_spreadsheet_leaves_it_is_read(void **state) {
    const char *survey = scratch_file(
        "survey.csv",
        "origin_lon;origin_lat;dest_lon;dest_lat;weight\ndeg;deg;deg;deg;-\n"
        "10,0001;0;10,03;0;1.250\n10;0;NA;NA;250\n10;;10,03;0;1 000\nTotal;;;;2.500\n");
    Imported result = imported(IMPORT("gtfs", FEED(NULL), "--survey", survey));
    assert_close(trips_between(result, "A", "C"), 1250, 0);
    assert_close(tallied(result, "without an origin", "demand_percent"), 50, 1e-9);
    city_free(result.city);
}

#define POINT(id, x, people)                                                                       \
    "{\"type\":\"Feature\",\"properties\":{\"id\":\"" id "\",\"pop\":\"" people                    \
    "\"},\"geometry\":{\"type\":\"Point\",\"coordinates\":[" x ",50]}}"

static void thousands_in_counts_of_people_are_read_as_such(void **state) {
    static const struct {
        const char *name, *text, *warning;
        double people;
    } cases[] = {
        {"a.geojson",
         "{\"type\":\"FeatureCollection\",\"features\":[" POINT("a", "10", "1.200") "," POINT(
             "b", "10.01", "800") "]}",
         "'1.200' is read as 1200", 2000},
        {"b.csv", "id,lon,lat,pop\na,10,50,1.200\nb,10.01,50,\"2,400\"\nc,10.02,50,1 000.5\n",
         "'2,400' is read as 2400", 4600.5},
        {"c.csv", "id,lon,lat,pop\na,10,50,1.200\nb,10.01,50,798.8\n", "", 800},
        {"d.csv", "id,lon,lat,pop\na,10,50,812.345\nb,10.01,50,187.655\n", "is read as 812.345",
         1000},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Imported result =
            imported_with_gdal(IMPORT("zones", scratch_file(cases[i].name, cases[i].text)));
        assert_close(result.city->total_demand, 0.05 * cases[i].people, 0.05);
        assert_contains(result.run.err, cases[i].warning);
        assert_int_equal(!*result.run.err, !*cases[i].warning);
        city_free(result.city);
    }
}

static void a_zone_far_from_the_rest_is_named_and_left_out(void **state) {
    const char *zones = scratch_file(
        "far.csv", "id,lon,lat,pop_2020\nlost,0,0,5\na,10,50,5\nb,10.01,50,5\nc,10.02,50,5\n");
    Imported result = imported_with_gdal(
        IMPORT("zones", zones, "--demand", scratch_file("od.csv", "from,to,trips\na,c,4\n")));
    assert_int_equal(result.city->stops, 3);
    assert_close(trips_between(result, "a", "c"), 4, 0);
    assert_contains(result.run.err, "zone 'lost' is at latitude 0.00000");
    assert_contains(result.run.err, "the column 'pop_2020' is not read");
    city_free(result.city);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lists_and_matrices_give_the_same_demand),
        cmocka_unit_test(a_matrix_may_reach_beyond_the_city),
        cmocka_unit_test(lodes_goes_from_home_to_work_and_from_blocks_to_their_zones),
        cmocka_unit_test(ids_that_a_spreadsheet_changed_are_matched_or_explained),
        cmocka_unit_test(a_survey_as_a_spreadsheet_leaves_it_is_read),
        cmocka_unit_test(thousands_in_counts_of_people_are_read_as_such),
        cmocka_unit_test(a_zone_far_from_the_rest_is_named_and_left_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
