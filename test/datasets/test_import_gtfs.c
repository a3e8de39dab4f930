#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include "base/file.h"
#include "test/support/feed.h"
#include "test/support/imported.h"
#include "test/support/town.h"

static const char *existing(Imported result) {
    return strchr(file_text(path_in(result.folder, "existing.txt")), '\n') + 1;
}

static void links_and_lines_come_from_an_expired_timetable(void **state) {
    Imported result = imported(IMPORT("gtfs", FEED(NULL)));
    assert_int_equal(result.city->stops, 3);
    assert_close(link_minutes(result, "A", "B"), 2.5, 0); /* a third of the way, and 2 back */
    assert_close(link_minutes(result, "B", "C"), 7, 0);   /* 6 out and 8 back */
    assert_close(link_minutes(result, "A", "C"), -1, 0);
    assert_string_equal(existing(result), "1\nA-B-C\n");
    assert_contains(result.run.out, "on Monday 2001-01-01");
    assert_close(json_figure(result.run.out, "routes"), 1, 0);
    assert_close(json_figure(result.run.out, "max_stops"), 3, 0);
    assert_close(tallied(result, "nothing calls", "count"), 2, 0);
    assert_string_equal(result.city->names[1], "Mill, upper");
    assert_string_equal(result.city->names[2], "=1+1");
    assert_contains(file_text(path_in(result.folder, "nodes.csv")), ",'=1+1\n");
    city_free(result.city);
}

static void modelled_demand_follows_the_formula_and_is_labelled(void **state) {
    Imported result = imported(IMPORT("gtfs", FEED(NULL), "--trips=300"));
    double near = 2.5 * exp(-0.25), far = 9.5 * exp(-0.95);
    assert_close(trips_between(result, "A", "B"), 100 * near / (near + far), 0.01);
    assert_close(result.city->total_demand, 300, 0.05);
    const char *lines = path_in(result.folder, "existing.txt");
    assert_contains(RUN("score", result.folder, lines).out, "demand is modelled");
    assert_true(json_figure(RUN("score", result.folder, lines, "--json").out, "demand_modelled"));
    Run plan = RUN("plan", result.folder, "--method=lc", "--samples=1", "--json");
    assert_status(plan, 0);
    assert_true(json_figure(plan.out, "demand_modelled"));
    assert_contains(RUN("import", "gtfs", FEED(NULL), "--out", fresh_folder()).out,
                    "modelled trips");
    city_free(result.city);
}

static void given_demand_is_moved_onto_the_stops(void **state) {
    const char *table = scratch_file("od.csv", "origin;destination;trips\nA;C;10,5\nA;C;4,5\n"
                                               "D;A;50\nE;E;5\nZ;A;30\n");
    Imported result = imported(IMPORT("gtfs", FEED(NULL), "--demand", table, "--reach=1200"));
    assert_false(result.city->demand_modelled);
    assert_close(trips_between(result, "A", "C"), 15, 0);
    assert_close(trips_between(result, "C", "A"), 50, 0);
    assert_close(tallied(result, "unknown id", "demand_percent"), 30, 1e-9);
    assert_contains(result.run.err, "od.csv:6: skipped 1 row");
    city_free(result.city);

    table = scratch_file("survey.csv", "origin_lon,origin_lat,dest_lon,dest_lat,weight\n"
                                       "10.001,0.001,10.029,0,7\n10.001,0,11,0,3\n");
    result = imported(IMPORT("gtfs", FEED(NULL), "--survey", table, "--symmetric"));
    assert_close(trips_between(result, "C", "A"), 7, 0);
    assert_close(tallied(result, "outside", "demand_percent"), 30, 1e-9);
    city_free(result.city);
}

static const char *zip_of(const char *name, const char *inside, const char *mark) {
    const char *path = scratch_path(name);
    zip_t *zip = zip_open(path, ZIP_CREATE | ZIP_TRUNCATE, NULL);
    for (int i = 0; i < FEED_FILE_COUNT; i++) {
        char *entry = format_text("%s%s", inside, FEED_FILES[i][0]);
        char *text = format_text("%s%s", mark, FEED_FILES[i][1]);
        zip_int64_t at = zip_file_add(zip, entry, zip_source_buffer(zip, text, strlen(text), 1), 0);
        assert_int_equal(zip_set_file_compression(zip, (zip_uint64_t)at, ZIP_CM_STORE, 0), 0);
        free(entry);
    }
    assert_int_equal(zip_close(zip), 0);
    return path;
}

static void a_zip_with_a_subfolder_and_byte_order_marks_is_the_same_feed(void **state) {
    Imported plain = imported(IMPORT("gtfs", FEED(NULL)));
    Imported zipped = imported(IMPORT("gtfs", zip_of("feed.zip", "v2/feed/", "\xef\xbb\xbf")));
    static const char *const names[] = {"nodes.csv", "links.csv", "demand.csv", "existing.txt"};
    for (int i = 0; i < COUNT_OF(names); i++)
        assert_same_files(path_in(plain.folder, names[i]), path_in(zipped.folder, names[i]));
    city_free(plain.city);
    city_free(zipped.city);
}

/* Sets the byte that far after the first place where `mark` is. */
static const char *damaged_zip(const char *mark, int offset, char byte) {
    const char *path = zip_of("damaged.zip", "", "");
    size_t size;
    Error error;
    char *bytes = file_read(path, 1 << 20, &size, &error);
    ((char *)memmem(bytes, size, mark, strlen(mark)))[offset] = byte;
    assert_true(file_write(path, bytes, size, &error));
    free(bytes);
    return path;
}

static void damaged_and_oversized_archives_are_refused(void **state) {
    enum { SIZE = 24 }; /* of the unpacked file, in the central directory */
    assert_bad_input(IMPORT("gtfs", damaged_zip("Quay", 0, 'K')),
                     "stops.txt: the archive is damaged");
    assert_bad_input(IMPORT("gtfs", damaged_zip("PK\1\2", SIZE + 3, 0x7f)), "limit of 1024 MB");
    assert_bad_input(IMPORT("gtfs", damaged_zip("PK\1\2", SIZE, 9)), "the archive is damaged");
    assert_bad_input(IMPORT("gtfs", scratch_file("not.zip", "text")), "this is neither");
}

static void the_day_and_the_window_choose_the_trips(void **state) {
    const char *feed =
        FEED("calendar.txt", "", "calendar_dates.txt",
             "service_id,date,exception_type\nweek,20010102,1\nnight,20010105,1\nweek,20010106,1\n",
             "trips.txt", TRIPS "owl,bus,night\n", "stop_times.txt",
             TIMES "owl,1,C,24:50:00,24:50:00\nowl,2,D,25:10:00,25:10:00\n");
    static const char *const cases[][3] = {
        {"--day=tue", "--window=07:00-09:00", "1\nA-B-C\n"},
        {"--day=2001-01-02", "--window=08:00-08:30", "1\nA>B>C\n"},
        {"--day=friday", "--window=23:00-01:00", "1\nC>D\n"},
        {"--day=20010106", "--window=00:00-08:15", "2\nA>B>C\nC>D\n"},
        {"--day=friday", "--cluster=0", "1\nC>D\n"}, /* nothing runs in the daytime */
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Imported result = imported(IMPORT("gtfs", feed, cases[i][0], cases[i][1]));
        assert_string_equal(existing(result), cases[i][2]);
        city_free(result.city);
    }
    assert_bad_input(IMPORT("gtfs", feed, "--day=2030-01-01"),
                     "the calendar is for Tuesday 2001-01-02 to Saturday 2001-01-06");
    assert_bad_input(IMPORT("gtfs", feed, "--day=tue", "--window=10:00-11:00"), "no usable trip");
    assert_bad_input(IMPORT("gtfs", feed, "--day=2001-02-30"), "--day takes");
    assert_bad_input(IMPORT("gtfs", feed, "--window=7"), "--window takes");

    feed = FEED("calendar_dates.txt", "service_id,date,exception_type\nweek,20010101,2\n");
    assert_contains(IMPORT("gtfs", feed).out, "on Tuesday 2001-01-02");
    assert_contains(IMPORT("gtfs", FEED("calendar.txt", "")).out, "there is no calendar");
}

static void frequencies_multiply_a_trip(void **state) {
    const char *feed =
        FEED("frequencies.txt", "trip_id,start_time,end_time,headway_secs\n"
                                "out,15:30:00,17:00:00,600\nback,16:00:00,18:00:00,1800\n");
    assert_contains(IMPORT("gtfs", feed, "--window=16:00-17:30").out, "the 9 departures");
    assert_bad_input(IMPORT("gtfs", feed, "--window=08:00-09:00"), "no usable trip");
}

static void repeated_minutes_are_spread_and_midnight_is_crossed(void **state) {
    const char *feed =
        FEED("stop_times.txt", TIMES_HEADER "out,1,A,23:54:00,\nout,2,B,23:54:00,\n"
                                            "out,3,C,00:03:00,\nout,4,D,00:03:00,\n");
    Imported result = imported(IMPORT("gtfs", feed));
    assert_close(link_minutes(result, "A", "B"), 2.25, 0);
    assert_close(link_minutes(result, "B", "C"), 4.5, 0);
    assert_close(link_minutes(result, "C", "D"), 2.25, 0);
    assert_close(trips_between(result, "D", "A"), 0, 0); /* which no line carries */
    city_free(result.city);
}

static void platforms_and_close_stops_become_one(void **state) {
    const char *feed =
        FEED("stops.txt",
             STOPS "B2,Mill,0.0004,10.01\nP1,,0,10.038,S\nP2,,0,10.046,S\nS,Yard,0,10.042\n",
             "stop_times.txt",
             TIMES_HEADER "out,1,B,08:00,\nout,2,P1,08:10,\nback,1,P2,09:00,\nback,2,B2,09:12,\n");
    Imported result = imported(IMPORT("gtfs", feed));
    assert_string_equal(existing(result), "1\nB-S\n");
    assert_string_equal(result.city->names[1], "Yard");
    assert_close(result.city->positions[0].y, 0.0002, 1e-9);
    assert_close(tallied(result, "into a station", "count"), 2, 0);
    city_free(result.city);
    assert_close(json_figure(IMPORT("gtfs", feed, "--cluster=40").out, "stops"), 3, 0);
}

static void neighbours_are_linked_more_slowly_than_buses_run(void **state) {
    const char *feed = FEED("stop_times.txt", TIMES_HEADER "out,1,B,08:00,\nout,2,A,08:04,\n"
                                                           "back,1,B,09:00,\nback,2,C,09:08,\n"
                                                           "back,3,E,09:30,\n");
    Imported result = imported(IMPORT("gtfs", feed, "--link-distance=1200"));
    assert_close(link_minutes(result, "B", "E"), 1.5 * 4, 0.001);
    city_free(result.city);
    assert_close(json_figure(IMPORT("gtfs", feed).out, "links"), 3, 0);
}

static void loops_and_branches_stay_and_score_takes_them_as_they_are(void **state) {
    const char *feed =
        FEED("trips.txt", TRIPS "short,bus,week\nloop,bus,week\n", "stop_times.txt",
             TIMES "short,1,A,09:00,\nshort,2,B,09:03,\n"
                   "loop,1,C,10:00,\nloop,2,D,10:04,\nloop,3,E,10:14,\nloop,4,C,10:20,\n");
    Imported result = imported(IMPORT("gtfs", feed));
    assert_string_equal(existing(result), "2\nA-B-C\nC>D>E>C\n");
    const char *lines = path_in(result.folder, "existing.txt");
    Run run = RUN("score", result.folder, lines, "--json");
    assert_status(run, 0);
    assert_close(json_figure(run.out, "total_route_time"), (3 + 2 + 3) / 3.0 + 7 + 20 / 2.0, 0.001);
    assert_true(json_figure(run.out, "existing"));
    assert_contains(run.out, "\"violations\": []");
    assert_status(RUN("score", result.folder, lines, "--max-stops=4"), 3);
    assert_status(RUN("score", result.folder, scratch_file("other.txt", "A-B-C\nC>E>D>C\n")), 3);
    city_free(result.city);
}

/* Out by B and back by E is one line of three stops, but no such route calls at all four. */
static void limits_leave_room_for_a_feasible_plan(void **state) {
    const char *times = TIMES_HEADER "out,1,A,08:00,\nout,2,B,08:05,\nout,3,C,08:10,\n"
                                     "back,1,C,09:00,\nback,2,E,09:08,\nback,3,A,09:15,\n";
    Imported result = imported(IMPORT("gtfs", FEED("stop_times.txt", times)));
    assert_close(json_figure(result.run.out, "routes"), 2, 0);
    assert_status(RUN("plan", result.folder, "--method=lc", "--samples=8"), 0);
    assert_bad_input(IMPORT("gtfs", FEED("stop_times.txt", times), "--routes=1"), "cannot connect");
    city_free(result.city);
}

static void rail_of_a_second_feed_is_fixed_and_used_by_default(void **state) {
    const char *times =
        TIMES_HEADER "out,1,C,08:00,\nout,2,A,08:05,\nback,1,A,09:00,\nback,2,C,09:05,\n";
    const char *rail =
        FEED("routes.txt", "route_id,route_type\nbus,1\n", "stops.txt",
             "stop_id,stop_lat,stop_lon\nC,0,10.0301\nA,0,10.1\n", "stop_times.txt", times);
    Imported result = imported(IMPORT("gtfs", FEED(NULL), rail));
    assert_contains(file_text(path_in(result.folder, "fixed.txt")), "\n1\nC-A~2\n");
    assert_true(link_minutes(result, "C", "A~2") > 20); /* a bus may not borrow the train's speed */
    const char *lines = path_in(result.folder, "existing.txt");
    assert_status(RUN("score", result.folder, lines), 0);
    assert_status(RUN("score", result.folder, lines, "--fixed=none"), 3);
    assert_bad_input(IMPORT("gtfs", rail), "no bus runs");
    city_free(result.city);
}

static void rows_that_refer_to_nothing_are_skipped_and_counted(void **state) {
    const char *feed = FEED("trips.txt", TRIPS "lost,tram,week\n", "stop_times.txt",
                            TIMES "out,2,X,,\nout,4,Y,,\nghost,1,A,08:00,\nlost,1,A,08:00,\n");
    Imported result = imported(IMPORT("gtfs", feed));
    assert_contains(result.run.err, "stop_times.txt:8: skipped 2 rows");
    assert_contains(result.run.err,
                    "stop_times.txt:10: skipped 1 row: stop times of a missing trip");
    assert_contains(result.run.err, "trips.txt:4: skipped 1 row: trips of a missing route");
    assert_close(tallied(result, "missing stop", "count"), 2, 0);
    assert_string_equal(existing(result), "1\nA-B-C\n");
    city_free(result.city);
}

static void faults_are_named_with_line_and_cause(void **state) {
    static const char *const faults[][3] = {
        {"stops.txt", "", "the feed has no stops.txt"},
        {"stop_times.txt", "", "the feed has no stop_times.txt"},
        {"routes.txt", "route_id,route_type\nbus,coach\n", "routes.txt:2: the route_type 'coach'"},
        {"stop_times.txt", TIMES_HEADER "out,1,A,09:00,\nout,2,B,08:00,\n", "no usable trip"},
        {"stop_times.txt", TIMES "out,30,D,8h20,\nout,31,D,8h21,\nout,32,D,8h22,\n",
         "stop_times.txt:8: '8h20' is not a time; write it like 17:05:00 (3 of its 9 rows"},
    };
    for (int i = 0; i < COUNT_OF(faults); i++)
        assert_bad_input(IMPORT("gtfs", FEED(faults[i][0], faults[i][1])), faults[i][2]);
    assert_bad_input(IMPORT("gtfs", FEED(NULL), "--cluster=5000"), "lower --cluster");
    assert_bad_input(IMPORT("gtfs", FEED(NULL), "--demand=a", "--trips=5"), "--trips goes with");
    const char *town = town_with(NULL, NULL), *table = path_in(town, "demand.csv");
    assert_bad_input(RUN("import", "gtfs", FEED(NULL), "--demand", table, "--out", town),
                     "would overwrite");
    assert_bad_input(RUN("import", "osm"), "import needs gtfs, zones or tntp");
    assert_contains(RUN("import", "gtfs", "--help").out, "Example:\n  routeloom import gtfs");
}

static void cairns_imports_whole(void **state) {
    Imported result = imported(IMPORT("gtfs", data_path("gtfs/cairns.zip")));
    assert_close(result.city->stops + tallied(result, "into a station", "count") +
                     tallied(result, "nothing calls", "count"),
                 416, 0);
    assert_status(RUN("score", result.folder, path_in(result.folder, "existing.txt")), 0);
    city_free(result.city);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(links_and_lines_come_from_an_expired_timetable),
        cmocka_unit_test(modelled_demand_follows_the_formula_and_is_labelled),
        cmocka_unit_test(given_demand_is_moved_onto_the_stops),
        cmocka_unit_test(a_zip_with_a_subfolder_and_byte_order_marks_is_the_same_feed),
        cmocka_unit_test(damaged_and_oversized_archives_are_refused),
        cmocka_unit_test(the_day_and_the_window_choose_the_trips),
        cmocka_unit_test(frequencies_multiply_a_trip),
        cmocka_unit_test(repeated_minutes_are_spread_and_midnight_is_crossed),
        cmocka_unit_test(platforms_and_close_stops_become_one),
        cmocka_unit_test(neighbours_are_linked_more_slowly_than_buses_run),
        cmocka_unit_test(loops_and_branches_stay_and_score_takes_them_as_they_are),
        cmocka_unit_test(limits_leave_room_for_a_feasible_plan),
        cmocka_unit_test(rail_of_a_second_feed_is_fixed_and_used_by_default),
        cmocka_unit_test(rows_that_refer_to_nothing_are_skipped_and_counted),
        cmocka_unit_test(faults_are_named_with_line_and_cause),
        cmocka_unit_test(cairns_imports_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
