/* test/handover/ gives these files to programs that are not ours. */
#include <zip.h>

#include "base/file.h"
#include "test/support/program.h"
#include "test/support/town.h"

static const char *routes(const char *text) {
    return scratch_file("routes.txt", text);
}

static void assert_member(const char *path, const char *name, const char *part) {
    char text[4096] = {0};
    zip_t *zip = zip_open(path, ZIP_RDONLY | ZIP_CHECKCONS, NULL);
    assert_non_null(zip);
    zip_file_t *file = zip_fopen(zip, name, 0);
    assert_non_null(file);
    assert_true(zip_fread(file, text, sizeof text - 1) > 0);
    zip_fclose(file);
    zip_discard(zip);
    assert_contains(text, part);
}

static void a_feed_has_the_times_and_headways_worked_by_hand(void **state) {
    const char *feed = scratch_path("feed.zip");
    Run run =
        RUN("export", "gtfs", town_with(NULL, NULL), routes("1-2-3\n4>2\n"), "--out", feed,
            "--fixed", scratch_file("rail.txt", "3-4\n"), "--bus-capacity=10",
            "--hours=23:55-25:00", "--start-date=2031-03-01", "--agency=Buses, Ltd", "--json");
    assert_status(run, 0);
    assert_contains(run.err, "leaves out fixed routes");
    assert_close(json_figure(run.out, "buses"), 2, 0);
    assert_member(feed, "stop_times.txt",
                  "1_1,23:55:00,23:55:00,3,1,0\n1_1,23:57:30,23:57:30,2,2,0\n"
                  "1_1,24:01:30,24:01:30,1,3,0\n2_0,23:55:00,23:55:00,4,1,0\n"
                  "2_0,24:03:30,24:03:30,2,2,0\n");
    assert_member(feed, "frequencies.txt",
                  "1_1,23:55:00,25:00:00,900,0\n2_0,23:55:00,25:00:00,1800");
    assert_member(feed, "shapes.txt", "2_0,52.5300000,13.4300000,2\n"); /* the stop it skips */
    assert_member(feed, "calendar.txt", ",20310301,20320229\n");
    assert_member(feed, "agency.txt", "1,\"Buses, Ltd\",https://example.com,Etc/GMT-1\n");
}

static void a_feed_is_the_same_each_time(void **state) {
    const char *town = town_with(NULL, NULL),
               *paths[] = {scratch_path("a.zip"), scratch_path("b.zip")};
    for (int i = 0; i < COUNT_OF(paths); i++)
        assert_status(RUN("export", "gtfs", town, routes("1-2-3-4\n"), "--start-date=2031-03-01",
                          "--out", paths[i]),
                      0);
    assert_same_files(paths[0], paths[1]);
}

static void a_service_gets_every_trip_of_the_whole_network(void **state) {
    const char *feed = scratch_path("service.zip"),
               *town = town_with("walks.csv", "from,to,minutes\n2,3,9\n");
    const char *service =
        scratch_file("s.csv", "line,headway,stops,minutes,mode\n"
                              "X9,22.5,1>2>3,,\nT,59.9,3>5>4,1 0.5,tram\nX9,41,3>1,,\n");
    Run run = RUN("export", "gtfs", town, service, "--out", feed, "--hours=08:00-08:45", "--json");
    assert_status(run, 0);
    assert_close(json_figure(run.out, "buses_in_service"), 6.5 / 22.5 + 6.5 / 41, 1e-12);
    assert_member(feed, "routes.txt", "\n1,1,X9,1 to 3,");
    assert_member(feed, "routes.txt", "Routeloom.,0,3A414B");
    assert_member(feed, "trips.txt",
                  "1,daily,1_0_2,3,0,1_0\n2,daily,2_0_1,4,0,2_0\n1,daily,3_0_1,1,1,3_0\n");
    assert_member(feed, "stop_times.txt",
                  "1_0_2,08:22:30,08:22:30,1,1,1\n1_0_2,08:26:30,08:26:30,2,2,1\n"
                  "1_0_2,08:29:00,08:29:00,3,3,1\n2_0_1,08:00:00,08:00:00,3,1,1\n"
                  "2_0_1,08:01:00,08:01:00,5,2,1\n2_0_1,08:01:30,08:01:30,4,3,1\n");
    assert_member(feed, "transfers.txt", "\n2,3,2,540\n3,2,2,540\n");
}

static void geojson_has_routes_and_stops(void **state) {
    const char *town = town_with("city.json", "{\"demand_modelled\": true}");
    const char *out = scratch_path("network.geojson");
    Run run = RUN("export", "geojson", town, routes("Two\n2\n1-3-4\n2\n"), "--out", out);
    assert_status(run, 0);
    assert_contains(run.out, "for modelled demand");
    const char *text = file_text(out);
    assert_contains(text, "[[13.41,52.51],[13.42,52.52],[13.43,52.53],[13.44,52.54]]");
    assert_contains(text, "\"stop_ids\":[\"1\",\"3\",\"4\"]");
    assert_contains(text, "\"geometry\":null");
    assert_contains(
        text, "\"name\":\"4\",\"routes\":[\"1\"],\"boardings\":60.0,\"demand_modelled\":true");
}

static void a_city_without_real_coordinates_is_refused(void **state) {
    const char *plane = town_with("city.json", "{\"positions\": \"plane\"}");
    const char *nowhere = town_with("nodes.csv", "id\n1\n2\n3\n4\n");
    const char *network = routes("1-2-3-4\n"), *out = scratch_path("never");
    assert_bad_input(RUN("export", "gtfs", plane, network, "--out", out), "are on a plane");
    assert_bad_input(RUN("export", "geojson", nowhere, network, "--out", out), "has no positions");
    assert_false(file_exists(out));
}

static void bad_flags_are_explained(void **state) {
    static const char *const cases[][2] = {
        {"--hours=6-22", "--hours takes"},
        {"--hours=22:00-06:00", "past midnight"},
        {"--hours=06:60-22:00", "--hours takes"},
        {"--hours=06:00-22:00x", "--hours takes"},
        {"--start-date=2031-02-29", "--start-date takes"},
        {"--start-date=20310301", "--start-date takes"},
        {"--timezone=Eastern time", "--timezone takes"},
        {"--agency-url=example.com", "--agency-url takes"},
        {"--agency= ", "--agency needs a name"},
    };
    const char *town = town_with(NULL, NULL), *network = routes("1-2-3-4\n");
    const char *out = scratch_path("never");
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_bad_input(RUN("export", "gtfs", town, network, "--out", out, cases[i][0]),
                         cases[i][1]);
    assert_bad_input(RUN("export", "kml", town, network, "--out", out), "geojson or gtfs");
    assert_bad_input(RUN("export", "geojson", town, network, "--out", out, "--hours=06:00-07:00"),
                     "--hours goes with export gtfs");
    assert_bad_input(RUN("export", "gtfs", town, routes("One\n1\n2\n"), "--out", out),
                     "at least two stops");
    assert_false(file_exists(out));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_feed_has_the_times_and_headways_worked_by_hand),
        cmocka_unit_test(a_feed_is_the_same_each_time),
        cmocka_unit_test(a_service_gets_every_trip_of_the_whole_network),
        cmocka_unit_test(geojson_has_routes_and_stops),
        cmocka_unit_test(a_city_without_real_coordinates_is_refused),
        cmocka_unit_test(bad_flags_are_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
