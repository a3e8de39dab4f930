/* What an import says of today's service: patterns, headways, times, walks and the layover. */
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include "datasets/formats/city_files.h"
#include "datasets/formats/service_file.h"
#include "test/support/feed.h"
#include "test/support/imported.h"

#define FREQUENCIES "trip_id,start_time,end_time,headway_secs\n"
#define ALL_DAY FREQUENCIES "out,06:00:00,19:00:00,900\nback,06:00:00,19:00:00,1800\n"

static const char *service_rows(Imported result) {
    return strchr(file_text(path_in(result.folder, "service.csv")), '\n') + 1;
}

static CityInfo info_of(Imported result) {
    CityInfo info;
    Error error;
    City *city = city_read(result.folder, &info, NULL, &error);
    assert_ok(city, &error);
    city_free(city);
    return info;
}

static void every_pattern_has_its_headway_and_its_public_name(void **state) {
    const char *feed =
        FEED("routes.txt",
             "route_id,route_type,route_short_name,route_long_name\nbus,3,7,\nvariant,3,7,"
             "Short\nnamed,3,,\"Dam, direct\"\n",
             "trips.txt", TRIPS "short,variant,week\ndam,named,week\n", "stop_times.txt",
             TIMES "short,1,A,08:00,\nshort,2,B,08:03,\ndam,1,C,08:00,\ndam,2,D,08:04,\n",
             "frequencies.txt", ALL_DAY);
    Imported result = imported(IMPORT("gtfs", feed));
    assert_string_equal(service_rows(result), "7,15,A>B>C,,bus\n7,30,C>B>A,,bus\n7,780,A>B,,bus\n"
                                              "\"Dam, direct\",780,C>D,,bus\n");
    assert_close(link_minutes(result, "B", "C"), (52 * 6 + 26 * 8) / 78.0, 0.001);
    assert_int_equal(link_source(result, "B", "C"), LINK_TIMETABLE);
    double hours = (52 * 9 + 26 * 10 + 3 + 4) / 60.0;
    assert_close(json_figure(result.run.out, "timetabled_buses"), hours / 13, 1e-9);
    assert_close(json_figure(result.run.out, "buses_without_layover"), hours / 13, 1e-3);
    assert_close(json_figure(result.run.out, "buses_in_service"), (hours + 80 * 5 / 60.0) / 13,
                 1e-3);
    assert_null(strstr(result.run.out, "only part"));
    CityInfo info = info_of(result);
    assert_string_equal(info.service, "service.csv");
    assert_close(info.layover, 5, 0);
    assert_int_equal(info.feed_count, 1);
    assert_string_equal(info.feeds[0].date, "2001-01-01");
    assert_int_equal(info.feeds[0].from, 6 * 3600);
    assert_int_equal(info.feeds[0].to, 19 * 3600);
    city_free(result.city);
}

static void headways_are_of_the_part_of_the_window_that_the_feed_covers(void **state) {
    Imported result =
        imported(IMPORT("gtfs", FEED("frequencies.txt", ALL_DAY), "--window=07:00-08:30"));
    assert_string_equal(service_rows(result), "bus,15,A>B>C,,bus\nbus,30,C>B>A,,bus\n");
    city_free(result.city);

    const char *morning = FREQUENCIES "out,08:00:00,11:00:00,1200\nback,08:10:00,11:00:00,1200\n";
    result = imported(IMPORT("gtfs", FEED("frequencies.txt", morning)));
    assert_string_equal(service_rows(result), "bus,20,A>B>C,,bus\nbus,20,C>B>A,,bus\n");
    assert_contains(result.run.out, "covers only part of the window, about 08:00 to 11:00");
    city_free(result.city);

    /* One stray trip does not stretch four busy hours to five. */
    const char *ragged = FREQUENCIES "out,12:00:00,16:00:00,120\nback,11:00:00,11:00:01,60\n";
    result = imported(IMPORT("gtfs", FEED("frequencies.txt", ragged)));
    assert_close(strtod(service_rows(result) + strlen("bus,"), NULL), 2, 0.04);
    city_free(result.city);
}

/* The bus stands at B for ten minutes, which feeds write in two ways. One minute is no hold. */
static void long_holds_are_no_part_of_a_link(void **state) {
    static const struct {
        const char *times;
        double first, second;
    } cases[] = {
        {TIMES_HEADER "out,1,A,08:00,\nout,2,B,08:03,08:13\nout,3,C,08:19,\n", 3, 6},
        {TIMES_HEADER "out,1,A,08:00,\nout,2,B,08:03,\nout,3,B,08:13,\nout,4,C,08:19,\n", 3, 6},
        {TIMES_HEADER "out,1,A,23:55,\nout,2,B,23:58,00:08\nout,3,C,00:14,\n", 3, 6},
        {TIMES_HEADER "out,1,A,08:00,\nout,2,B,08:03,08:04\nout,3,C,08:19,\n", 4, 15},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Imported result = imported(IMPORT("gtfs", FEED("stop_times.txt", cases[i].times)));
        assert_close(link_minutes(result, "A", "B"), cases[i].first, 0);
        assert_close(link_minutes(result, "B", "C"), cases[i].second, 0);
        assert_close(json_figure(result.run.out, "timetabled_buses"), 19 / 60.0, 1e-9);
        city_free(result.city);
    }
}

static void rail_keeps_its_own_times_and_costs_no_buses(void **state) {
    const char *times = TIMES_HEADER "out,1,P,08:00,\nout,2,A,08:05,08:09\nout,3,Q,08:15:30,\n";
    const char *rail = FEED("routes.txt", "route_id,route_type\nbus,1\n", "stops.txt",
                            "stop_id,stop_lat,stop_lon\nP,0,10.0301\nA,0,10.1\nQ,0,10.2\n",
                            "stop_times.txt", times);
    Imported result = imported(IMPORT("gtfs", FEED(NULL), rail));
    assert_contains(service_rows(result), "\nbus~2,60,C>A~2>Q,9 6.5,subway\n");
    assert_int_equal(link_source(result, "C", "A~2"), LINK_GUESS);
    assert_close(json_figure(result.run.out, "buses_without_layover"), 19 / 60.0, 1e-9);
    assert_string_equal(file_text(path_in(result.folder, "feed_stops.csv")),
                        "feed,stop_id,stop\n1,A,A\n1,B,B\n1,C,C\n2,P,C\n2,A,A~2\n2,Q,Q\n");
    city_free(result.city);
}

static void the_layover_is_given_or_that_of_the_blocks(void **state) {
    const char *feed = FEED(
        "trips.txt", "trip_id,route_id,service_id,block_id\nout,bus,week,1\nback,bus,week,1\n");
    assert_close(json_figure(IMPORT("gtfs", feed).out, "layover"), 21, 0); /* 08:09 to 08:30 */
    Imported result = imported(IMPORT("gtfs", feed, "--layover=0"));
    assert_close(info_of(result).layover, 0, 0);
    city_free(result.city);
}

/* N is 556 m north of B, and 556 m south of E. */
static void walks_and_guessed_links_follow_distance_and_leave_demand_alone(void **state) {
    const char *feed = FEED(
        "stops.txt", STOPS "N,,0.005,10.01\n", "trips.txt", TRIPS "up,bus,week\ndown,bus,week\n",
        "stop_times.txt", TIMES "up,1,C,09:00,\nup,2,N,09:20,\ndown,1,N,08:00,\ndown,2,C,08:20,\n");
    Imported guessed = imported(IMPORT("gtfs", feed));
    Imported plain = imported(IMPORT("gtfs", feed, "--link-distance=0"));
    assert_int_equal(link_source(guessed, "B", "N"), LINK_GUESS);
    assert_close(link_minutes(plain, "B", "N"), -1, 0);
    assert_same_files(path_in(guessed.folder, "demand.csv"), path_in(plain.folder, "demand.csv"));
    assert_int_equal(plain.city->walk_count, 1);
    assert_close(walk_minutes(plain, "B", "N"), 1.3 * 0.556 / 4.8 * 60, 0.01);
    city_free(guessed.city);
    city_free(plain.city);
}

/* D and E are served apart from the rest, and are dropped with all that names them. */
static void what_is_dropped_with_its_stops_leaves_no_trace(void **state) {
    const char *feed =
        FEED("stops.txt",
             "stop_id,stop_lat,stop_lon\nD,1,10\nE,1,10.005\nA,0,10\nB,0,10.005\nC,0,10.03\n",
             "trips.txt", TRIPS "far,bus,week\n", "stop_times.txt",
             TIMES "far,1,D,08:00,\nfar,2,E,08:04,\n");
    Imported result = imported(IMPORT("gtfs", feed));
    assert_string_equal(service_rows(result), "bus,60,A>B>C,,bus\nbus,60,C>B>A,,bus\n");
    assert_int_equal(result.city->walk_count, 1);
    assert_true(walk_minutes(result, "A", "B") > 0);
    assert_int_equal(link_source(result, "B", "C"), LINK_TIMETABLE);
    assert_null(strchr(file_text(path_in(result.folder, "feed_stops.csv")), 'D'));
    city_free(result.city);
}

static char *unzipped(const char *path, const char *name) {
    zip_t *zip = zip_open(path, ZIP_RDONLY, NULL);
    zip_stat_t entry;
    assert_int_equal(zip_stat(zip, name, 0, &entry), 0);
    char *text = NEW(char, entry.size + 1);
    zip_file_t *file = zip_fopen(zip, name, 0);
    assert_int_equal(zip_fread(file, text, entry.size), entry.size);
    zip_fclose(file);
    zip_discard(zip);
    return text;
}

static double hours_of(const char *clock) {
    return strtod(clock, NULL) + strtod(clock + 3, NULL) / 60;
}

/* Counted without the importer: a Monday's trips that leave from 06:00 to 19:00, end to end. The
 * file lists each trip's rows together and in order, as trip_id,arrival_time,departure_time. */
static double cairns_bus_hours(const char *path) {
    char *trips = unzipped(path, "trips.txt"), *times = unzipped(path, "stop_times.txt");
    double total = 0;
    for (const char *row = strchr(times, '\n') + 1; *row;) {
        size_t id = strcspn(row, ",") + 1;
        const char *first = row, *last = row;
        for (; strncmp(row, first, id) == 0; row = strchr(row, '\n') + 1)
            last = row;
        char *monday = format_text(",CNS2014-CNS_MUL-Weekday-00,%.*s", (int)id, first);
        double leaves = hours_of(first + id + strlen("06:00:00,"));
        if (strstr(trips, monday) && leaves >= 6 && leaves < 19)
            total += hours_of(last + id) - leaves;
        free(monday);
    }
    free(trips);
    free(times);
    return total / 13;
}

static void cairns_runs_as_many_buses_as_its_timetable(void **state) {
    const char *feed = data_path("gtfs/cairns.zip");
    Imported result = imported(IMPORT("gtfs", feed));
    Service service;
    Error error;
    assert_ok(
        service_read(&service, path_in(result.folder, "service.csv"), result.city, NULL, &error),
        &error);
    double buses = 0, counted = cairns_bus_hours(feed);
    for (int p = 0; p < service.count; p++)
        buses += pattern_buses(&service.patterns[p], result.city, 0);
    print_message("Cairns: %.3f buses in service, and %.3f by the feed\n", buses, counted);
    assert_close(counted, 31, 0.5);
    assert_close(buses, counted, 0.03 * counted);
    service_free(&service);
    city_free(result.city);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_pattern_has_its_headway_and_its_public_name),
        cmocka_unit_test(headways_are_of_the_part_of_the_window_that_the_feed_covers),
        cmocka_unit_test(long_holds_are_no_part_of_a_link),
        cmocka_unit_test(rail_keeps_its_own_times_and_costs_no_buses),
        cmocka_unit_test(the_layover_is_given_or_that_of_the_blocks),
        cmocka_unit_test(walks_and_guessed_links_follow_distance_and_leave_demand_alone),
        cmocka_unit_test(what_is_dropped_with_its_stops_leaves_no_trace),
        cmocka_unit_test(cairns_runs_as_many_buses_as_its_timetable),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
