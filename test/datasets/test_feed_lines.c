/* Which of a feed's lines are planned, kept or left out, and the limits that follow. */
#include <stdlib.h>
#include <string.h>

#include "api/import.h"
#include "datasets/import/gtfs/city_stops.h"
#include "test/support/feed.h"
#include "test/support/imported.h"
#include "test/support/town.h"

static const char *routes_in(Imported result, const char *name) {
    return strchr(file_text(path_in(result.folder, name)), '\n') + 1;
}

#define KINDS_HEADER                                                                               \
    "trip_id,stop_sequence,stop_id,departure_time,pickup_type,location_id,start_pickup_drop_off_"  \
    "window\n"
#define BUS_TIMES                                                                                  \
    KINDS_HEADER                                                                                   \
    "out,1,A,8:00\nout,2,B,8:03\nout,3,C,8:09\nback,1,C,9:00\nback,2,B,9:06\nback,3,A,9:09\n"

/* Beside the bus, line X runs between C and D. */
static const char *feed_and(int type, const char *times) {
    char *routes = format_text("route_id,route_type\nbus,3\nX,%d\n", type);
    const char *feed = FEED("routes.txt", routes, "trips.txt", (TRIPS "x,X,week\ny,X,week\n"),
                            "stop_times.txt", times);
    free(routes);
    return feed;
}

#define X_TIMES(pickup)                                                                            \
    BUS_TIMES "x,1,C,8:00," pickup "\nx,2,D,8:05,1\ny,1,D,9:00," pickup "\ny,2,C,9:05,1\n"

static void special_services_are_named_and_left_out_unless_chosen(void **state) {
    static const struct {
        int type;
        const char *times, *what, *flag;
    } cases[] = {{712, X_TIMES(""), "school bus lines", "--modes=bus,school"},
                 {714, X_TIMES(""), "rail-replacement bus lines", "--modes=bus,replacement"},
                 {715, X_TIMES(""), "trips that must be booked", "--modes=bus,on_demand"},
                 {3, X_TIMES("2"), "trips that must be booked", "--modes=bus,On-Demand"},
                 {1501, X_TIMES(""), "taxi lines", "--modes=taxi, bus"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const char *feed = feed_and(cases[i].type, cases[i].times);
        Imported result = imported(IMPORT("gtfs", feed));
        assert_string_equal(routes_in(result, "existing.txt"), "1\nA-B-C\n");
        assert_close(json_figure(result.run.out, "fixed_routes"), 0, 0);
        assert_close(tallied(result, cases[i].what, "count"), 1, 0);
        assert_close(tallied(result, "do not run", "count"), 0, 0);
        assert_contains(result.run.out, ": X. To plan");
        city_free(result.city);

        result = imported(IMPORT("gtfs", feed, cases[i].flag));
        assert_string_equal(routes_in(result, "existing.txt"), "2\nA-B-C\nC-D\n");
        city_free(result.city);
    }
    assert_bad_input(IMPORT("gtfs", FEED(NULL), "--modes=buss"), "--modes has no 'buss'");
    assert_bad_input(IMPORT("gtfs", FEED("routes.txt", "route_id,route_type\nbus,712\n")),
                     "give --modes school");
}

static void flex_rows_are_counted_and_are_no_missing_stops(void **state) {
    Imported result = imported(
        IMPORT("gtfs", feed_and(3, BUS_TIMES "out,4,,,2,zone,08:09:00\n"
                                             "x,1,,,2,zone,08:00:00\nx,2,,,1,zone,08:00:00\n"
                                             "y,1,C,,2,,08:00:00\ny,2,D,,1,,08:00:00\n")));
    assert_string_equal(result.run.err, "");
    assert_close(tallied(result, "Flex", "count"), 5, 0);
    assert_close(tallied(result, "only if booked", "count"), 2, 0);
    assert_contains(result.run.out, "booked: X.");
    assert_string_equal(routes_in(result, "existing.txt"), "1\nA-B-C\n");
    city_free(result.city);
}

static void one_stop_on_request_leaves_a_line_regular(void **state) {
    Imported result =
        imported(IMPORT("gtfs", feed_and(3, BUS_TIMES "x,1,E,7:50\nx,2,C,8:00,2\nx,3,D,8:05\n")));
    assert_string_equal(routes_in(result, "existing.txt"), "2\nA-B-C\nE>C>D\n");
    assert_close(tallied(result, "must phone", "count"), 1, 0);
    city_free(result.city);
}

static void rail_can_be_what_is_planned(void **state) {
    const char *feed = feed_and(109, X_TIMES(""));
    Imported result = imported(IMPORT("gtfs", feed, "--modes=rail"));
    assert_string_equal(routes_in(result, "existing.txt"), "1\nC-D\n");
    assert_string_equal(routes_in(result, "fixed.txt"), "1\nA-B-C\n");
    assert_close(link_minutes(result, "C", "D"), 5, 0);
    const char *service = path_in(result.folder, "service.csv");
    assert_contains(file_text(service), "A>B>C,3 6,fixed_bus\n");
    assert_contains(file_text(service), "C>D,,bus\n");
    assert_status(RUN("score", result.folder, service), 0);
    city_free(result.city);
    assert_bad_input(IMPORT("gtfs", feed, "--modes=tram"), "give --modes bus,rail");
}

#define OFTEN "trip_id,start_time,end_time,headway_secs\nout,7:00,9:00,600\nback,7:00,9:00,600\n"
#define LONG_RUN "x,1,A,8:00\nx,2,B,8:03\nx,3,C,8:09\nx,4,D,8:14\n"

static void a_rare_long_run_stands_for_its_line_only_with_a_warning(void **state) {
    const char *routes = ROUTES "other,3\n", *trips = TRIPS "x,bus,week\ny,other,week\n";
    Imported result = imported(
        IMPORT("gtfs", FEED("routes.txt", routes, "trips.txt", trips, "frequencies.txt", OFTEN,
                            "stop_times.txt", BUS_TIMES LONG_RUN "y,1,C,8:00\ny,2,D,8:05\n")));
    assert_string_equal(routes_in(result, "existing.txt"), "2\nA-B-C\nC>D\n");
    assert_string_equal(result.run.err, "");
    city_free(result.city);

    result =
        imported(IMPORT("gtfs", FEED("routes.txt", routes, "trips.txt", trips, "frequencies.txt",
                                     OFTEN, "stop_times.txt", (BUS_TIMES LONG_RUN))));
    assert_string_equal(routes_in(result, "existing.txt"), "2\nC>B>A\nA>B>C>D\n");
    assert_contains(result.run.err, "once for each 12 shorter runs");
    assert_contains(result.run.err, "counts its 14 min and not the usual 9");
    city_free(result.city);
}

static void variants_with_routes_of_their_own_are_one_line(void **state) {
    Imported result = imported(IMPORT(
        "gtfs", FEED("routes.txt", "route_id,route_type,route_short_name\nbus,3,5\nshort,3,5\n",
                     "trips.txt", TRIPS "x,short,week\n", "stop_times.txt",
                     BUS_TIMES "x,1,A,8:30\nx,2,B,8:33\n")));
    assert_string_equal(routes_in(result, "existing.txt"), "1\nA-B-C\n");
    city_free(result.city);
}

/* The bus comes back by way of E, so neither of its routes is enough alone. Four metro lines fan
 * out from B, and would each need a bus line if they were not counted. */
static void the_limit_is_not_raised_for_stops_that_fixed_lines_serve(void **state) {
    const char *feed = FEED(
        "stops.txt", STOPS "1,,-0.02,9.98\n2,,-0.02,10\n3,,-0.02,10.02\n4,,-0.02,10.04\n",
        "routes.txt", ROUTES "m1,1\nm2,1\nm3,1\nm4,1\n", "trips.txt",
        TRIPS "1,m1,week\n2,m2,week\n3,m3,week\n4,m4,week\n", "stop_times.txt",
        KINDS_HEADER "out,1,A,8:00\nout,2,B,8:03\nout,3,C,8:09\nout,4,D,8:12\n"
                     "back,1,D,9:00\nback,2,C,9:03\nback,3,E,9:09\nback,4,B,9:12\nback,5,A,9:15\n"
                     "1,1,B,8:00\n1,2,1,8:05\n1,3,B,8:10\n2,1,B,8:00\n2,2,2,8:05\n2,3,B,8:10\n"
                     "3,1,B,8:00\n3,2,3,8:05\n3,3,B,8:10\n4,1,B,8:00\n4,2,4,8:05\n4,3,B,8:10\n");
    Imported result = imported(IMPORT("gtfs", feed));
    assert_int_equal(result.city->stops, 9);
    assert_close(json_figure(result.run.out, "routes"), 1, 0);
    assert_status(RUN("plan", result.folder, "--method=lc", "--samples=200"), 0);
    city_free(result.city);
}

static void ids_and_names_survive_an_export_and_an_import(void **state) {
    const char *city = fresh_folder(), *feed = scratch_path("exported.zip");
    put_file(
        city, "nodes.csv",
        "id,lat,lon,name\n'=1+1,0.5,10,'@home\n007,0.5,10.01,\"Mill, \"\"old\"\"\"\n"
        "''-x,0.5,10.02,'t Zand\n\"a,b;c\",0.5,10.03,\xe6\x9d\xb1\xe4\xba\xac\n-5,0.5,10.04,'+\n");
    put_file(city, "links.csv",
             "from,to,time\n'=1+1,007,3\n007,''-x,3\n''-x,\"a,b;c\",3\n\"a,b;c\",-5,3\n");
    put_file(city, "demand.csv", "from,to,demand\n'=1+1,-5,10\n");
    const char *service = put_file(
        city, "service.csv",
        "line,headway,stops\n'=A1,10,\"\"\"=1+1\"\"-007-\"\"'-x\"\"-\"\"a,b;c\"\"-\"\"-5\"\"\"\n");
    assert_status(RUN("export", "gtfs", city, service, "--timezone=UTC", "--out", feed), 0);
    Imported result = imported(IMPORT("gtfs", feed));
    static const char *const stops[][2] = {{"=1+1", "@home"},
                                           {"007", "Mill, \"old\""},
                                           {"'-x", "'t Zand"},
                                           {"a,b;c", "\xe6\x9d\xb1\xe4\xba\xac"},
                                           {"-5", "+"}};
    for (int i = 0; i < COUNT_OF(stops); i++)
        assert_string_equal(result.city->names[stop_named(result, stops[i][0])], stops[i][1]);
    assert_contains(file_text(path_in(result.folder, "service.csv")), "\n'=A1,");
    city_free(result.city);
}

/* A grid of stops 311 m apart. Only the stops are made, as the whole city would take seconds. */
static void clusters_widen_until_a_large_feed_fits(void **state) {
    enum { ROWS = 51, COLUMNS = 100 };
    char *texts[2];
    size_t size;
    FILE *stops = memory_stream(&texts[0], &size), *times = memory_stream(&texts[1], &size);
    fputs("stop_id,stop_lat,stop_lon\n", stops);
    fputs(KINDS_HEADER, times);
    for (int stop = 0; stop < ROWS * COLUMNS; stop++) {
        int row = stop / COLUMNS, column = row % 2 ? COLUMNS - 1 - stop % COLUMNS : stop % COLUMNS;
        fprintf(stops, "%d,%.6f,%.6f\n", stop, row * 0.0028, 10 + column * 0.0028);
        fprintf(times, "out,%d,%d,%d:%02d\n", stop, stop, 6 + stop / 60, stop % 60);
    }
    memory_stream_close(stops);
    memory_stream_close(times);
    Import import = {0};
    Timetable timetable = {0};
    CityStops city = {0};
    Error error;
    const char *feed = FEED("stops.txt", texts[0], "stop_times.txt", texts[1]);
    GtfsOptions options = gtfs_defaults();
    options.timetable.feeds = &feed;
    options.timetable.feed_count = 1;
    assert_ok(timetable_read(&timetable, &options.timetable, true, &import, &error), &error);
    assert_ok(stops_from_feed(&city, &import, &timetable, options.cluster_metres, options.may_widen,
                              800, &error),
              &error);
    assert_in_range(import.city->stops, ROWS * COLUMNS / 2, MAX_CITY_STOPS);
    assert_contains(import.summary.remarks.items[import.summary.remarks.count - 1],
                    "up to 350 m wide");
    assert_bad_input(IMPORT("gtfs", feed, "--cluster=300"), "raise --cluster");
    city_stops_free(&city);
    timetable_free(&timetable);
    import_free(&import);
    free(texts[0]);
    free(texts[1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(special_services_are_named_and_left_out_unless_chosen),
        cmocka_unit_test(flex_rows_are_counted_and_are_no_missing_stops),
        cmocka_unit_test(one_stop_on_request_leaves_a_line_regular),
        cmocka_unit_test(rail_can_be_what_is_planned),
        cmocka_unit_test(a_rare_long_run_stands_for_its_line_only_with_a_warning),
        cmocka_unit_test(variants_with_routes_of_their_own_are_one_line),
        cmocka_unit_test(the_limit_is_not_raised_for_stops_that_fixed_lines_serve),
        cmocka_unit_test(ids_and_names_survive_an_export_and_an_import),
        cmocka_unit_test(clusters_widen_until_a_large_feed_fits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
