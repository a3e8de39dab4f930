/* A feed with roads and zones. A line runs A-B-C-F-E-D, round three sides of this map, on which
 * neighbours are 0.005 degrees or 556 m apart:
 *
 *     D - E - F      Roads follow the line, and one more joins B and E.
 *     :   |   |      Only a footpath joins A and D.
 *     A - B - C      A road also leads 2 km south from A, where no bus goes. */
#include <string.h>

#include "test/support/feed.h"
#include "test/support/imported.h"

#define NODE(id, lat, lon) "<node id='" #id "' lat='" #lat "' lon='" #lon "'/>"
#define VIA(node) "<nd ref='" #node "'/>"
#define TAG(key, value) "<tag k='" key "' v='" value "'/>"
#define WAY(id, nodes, tags) "<way id='" #id "'>" nodes tags "</way>"
#define STREET TAG("highway", "residential")

static const double BLOCK_METRES = 555.975;

static const char *roads_with(const char *b_to_e, const char *a_to_d) {
    static const char NODES[] = NODE(1, 0, 10) NODE(2, 0, 10.005) NODE(3, 0, 10.01)
        NODE(4, 0.005, 10) NODE(5, 0.005, 10.005) NODE(6, 0.005, 10.01) NODE(7, -0.018, 10);
    static const char LINE[] = WAY(1, VIA(7) VIA(1) VIA(2) VIA(3) VIA(6) VIA(5) VIA(4), STREET);
    char text[2048];
    snprintf(text, sizeof text,
             "<osm version='0.6'>%s%s" WAY(2, VIA(2) VIA(5), "%s")
                 WAY(3, VIA(1) VIA(4), "%s") "</osm>",
             NODES, LINE, b_to_e, a_to_d);
    return scratch_file("map.osm", text);
}

static const char *roads(void) {
    return roads_with(STREET, TAG("highway", "footway"));
}

static const char *feed(void) {
    return FEED(
        "stops.txt",
        "stop_id,stop_lat,stop_lon\nA,0,10\nB,0,10.005\nC,0,10.01\nD,0.005,10\nE,0.005,10.005\nF,0."
        "005,10.01\n",
        "stop_times.txt",
        TIMES_HEADER
        "out,1,A,08:00,\nout,2,B,,\nout,3,C,,\nout,4,F,,\nout,5,E,,\nout,6,D,08:10,\n"
        "back,1,D,08:30,\nback,2,E,,\nback,3,F,,\nback,4,C,,\nback,5,B,,\nback,6,A,08:40,\n");
}

static void links_are_added_only_where_a_road_joins_the_stops(void **state) {
    Imported result = imported_with_gdal(IMPORT("gtfs", feed(), "--roads", roads()));
    assert_int_equal(link_source(result, "B", "E"), LINK_ROAD);
    assert_close(link_minutes(result, "B", "E"), 2, 0.01); /* as the buses take for a block */
    assert_close(link_minutes(result, "A", "D"), -1, 0);
    assert_close(json_figure(result.run.out, "links"), 6, 0);
    assert_close(walk_minutes(result, "A", "D"), BLOCK_METRES / 80, 0.01);
    assert_close(walk_minutes(result, "A", "E"), -1, 0); /* 786 m only as the crow flies */
    city_free(result.city);

    result = imported(IMPORT("gtfs", feed(), "--roads",
                             roads_with(STREET TAG("oneway", "yes"), TAG("waterway", "canal"))));
    assert_close(link_minutes(result, "B", "E"), -1, 0);
    assert_close(walk_minutes(result, "E", "B"), BLOCK_METRES / 80, 0.01);
    assert_close(walk_minutes(result, "A", "D"), -1, 0);
    city_free(result.city);

    result = imported(IMPORT("gtfs", feed(), "--roads",
                             roads_with(STREET TAG("foot", "no"), STREET), "--link-distance=0"));
    assert_close(json_figure(result.run.out, "links"), 5, 0);
    assert_close(walk_minutes(result, "B", "E"), -1, 0);
    city_free(result.city);
}

static double trips_from(Imported result, const char *id) {
    double trips = 0;
    for (int to = 0; to < result.city->stops; to++)
        trips += result.city->demand[city_at(result.city, stop_named(result, id), to)];
    return trips;
}

/* "ab" is a quarter of the way from A to B. "south" is 100 m off the road's end, "hill" far from
 * any road, and "abroad" in another town. */
static const char *zones(void) {
    return scratch_file("zones.csv",
                        "id,lon,lat,population,jobs\nab,10.00125,0,1000,0\nf,10.01,0.005,0,50\n"
                        "south,10.001,-0.018,400,0\nhill,10.03,0.02,200,0\nabroad,11,0,9000,0\n");
}

static void people_go_to_the_stops_in_reach_and_to_candidates_beyond(void **state) {
    Imported result = imported_with_gdal(
        IMPORT("gtfs", feed(), "--roads", roads(), "--zones", zones(), "--reach=500"));
    double near = (1 - 0.25 * BLOCK_METRES / 500), far = (1 - 0.75 * BLOCK_METRES / 500);
    assert_close(trips_from(result, "A"), 50 * near * near / (near * near + far * far), 0.01);
    assert_close(trips_between(result, "A", "F") + trips_between(result, "B", "F"), 50, 0.01);
    assert_int_equal(result.city->stops, 7);
    assert_close(trips_between(result, "new1", "F"), 20, 0.01);
    assert_close(result.city->positions[6].x, 10, 1e-6); /* on the road */
    assert_int_equal(link_source(result, "new1", "A"), LINK_ROAD);
    assert_close(link_minutes(result, "new1", "A"), 2 * 0.018 / 0.005, 0.05);
    assert_contains(result.run.out, "10600 people, 1400 are within --reach");
    assert_true(result.city->demand_modelled);
    assert_status(RUN("plan", result.folder, "--iterations=5", "--start",
                      path_in(result.folder, "existing.txt")),
                  0);
    city_free(result.city);

    result = imported(IMPORT("gtfs", feed(), "--zones", zones(), "--reach=500"));
    assert_int_equal(result.city->stops, 8);
    assert_int_equal(link_source(result, "new1", "A"), LINK_GUESS);
    assert_close(trips_from(result, "new2"), 10, 0.01);
    city_free(result.city);
}

/* The polygon lies evenly about the street from A to B. */
static void a_table_of_trips_between_zones_is_spread_likewise(void **state) {
    const char *polygons = scratch_file(
        "polygons.csv",
        "id;wkt\nwest;POLYGON((10 -0.001,10.005 -0.001,10.005 0.0001,10 0.0001,10 -0.001))\n"
        "f;POLYGON((10.0099 0.0049,10.0101 0.0049,10.0101 0.0051,10.0099 0.0049))\n"
        "abroad;POLYGON((11 0,11.1 0,11 0.1,11 0))\n");
    const char *table = scratch_file(
        "od.csv", "from,to,trips\nwest,f,60\nf,west,20\nf,f,5\nf,abroad,10\nf,nowhere,5\n");
    Imported result = imported_with_gdal(IMPORT(
        "gtfs", feed(), "--zones", polygons, "--crs=EPSG:4326", "--demand", table, "--reach=400"));
    assert_close(trips_between(result, "A", "F"), 30, 0.01);
    assert_close(trips_between(result, "B", "F"), 30, 0.01);
    assert_close(trips_between(result, "F", "A"), 10, 0.01);
    assert_close(result.city->total_demand, 80, 0.02);
    assert_close(tallied(result, "at one stop", "demand_percent"), 5, 1e-6);
    assert_close(tallied(result, "unknown id", "demand_percent"), 5, 1e-6);
    assert_contains(result.run.out, "95 trips, 85 have both ends");
    assert_false(result.city->demand_modelled);
    city_free(result.city);
}

static void zones_with_a_feed_get_its_service_and_walks(void **state) {
    const char *path =
        scratch_file("three.csv", "id,lon,lat\nsw,10,0\nnw,10,0.005\neast,10.008,0.0025\n");
    Imported result =
        imported_with_gdal(IMPORT("zones", path, "--gtfs", feed(), "--roads", roads()));
    assert_contains(file_text(path_in(result.folder, "service.csv")), "\nbus,60,sw>east>nw,,bus\n");
    assert_close(json_figure(result.run.out, "buses_without_layover"), 20 / 60.0, 1e-3);
    assert_close(walk_minutes(result, "sw", "nw"), BLOCK_METRES / 80, 0.01);
    assert_int_equal(link_source(result, "sw", "nw"), LINK_ROAD);
    city_free(result.city);
}

static void faults_are_named(void **state) {
    assert_bad_input(IMPORT("gtfs", feed(), "--people=pop"), "--people goes with --zones");
    assert_bad_input(IMPORT("gtfs", feed(), "--zones=a", "--survey=b"),
                     "--survey or --zones, not both");
    city_free(imported_with_gdal(IMPORT("gtfs", feed(), "--zones", zones())).city);
    assert_bad_input(IMPORT("gtfs", feed(), "--zones", zones(), "--crs=none"), "not --crs none");
    assert_bad_input(IMPORT("gtfs", feed(), "--zones", scratch_file("bare.csv", "lon,lat\n10,0\n")),
                     "nothing to make demand from");
    assert_bad_input(
        IMPORT("gtfs", feed(), "--zones", scratch_file("far.csv", "lon,lat,pop\n50,0,5\n")),
        "no zone is within reach");
}

static void porto_alegre_imports_from_feeds_roads_and_zones(void **state) {
    Imported result = imported_with_gdal(IMPORT(
        "gtfs", data_path("porto-alegre/poa_eptc.zip"), data_path("porto-alegre/poa_trensurb.zip"),
        "--roads", data_path("porto-alegre/poa_osm.pbf"), "--zones",
        data_path("porto-alegre/poa_hexgrid.csv"), "--cluster=600"));
    assert_contains(result.run.out, "poa_eptc.zip covers only part of the window, about 12:");
    assert_null(strstr(result.run.out, "poa_trensurb.zip covers"));
    double timetabled = json_figure(result.run.out, "timetabled_buses");
    assert_close(json_figure(result.run.out, "buses_without_layover"), timetabled,
                 0.03 * timetabled);
    assert_true(tallied(result, "a road joins", "count") > 0);
    city_free(result.city);
}

#define UNSORTED                                                                                   \
    NODE(5, 0.005, 10.005)                                                                         \
    NODE(2, 0, 10.005) NODE(-1, 0, 10) NODE(6, 0.005, 10.01) NODE(3, 0, 10.01)
#define TWO_WAYS                                                                                   \
    WAY(9, VIA(-1) VIA(2) VIA(3) VIA(6) VIA(5), STREET)                                            \
    WAY(2, VIA(2) VIA(5), STREET TAG("oneway", "yes") TAG("oneway:psv", "no"))

static void nodes_may_be_in_any_order_and_after_their_ways(void **state) {
    static const char *const maps[] = {"<osm version='0.6'>" UNSORTED TWO_WAYS "</osm>",
                                       "<osm version='0.6'>" TWO_WAYS UNSORTED "</osm>"};
    for (int i = 0; i < COUNT_OF(maps); i++) {
        Imported result =
            imported_with_gdal(IMPORT("gtfs", feed(), "--roads", scratch_file("any.osm", maps[i])));
        assert_close(link_minutes(result, "B", "E"), 2, 0.01);
        city_free(result.city);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(links_are_added_only_where_a_road_joins_the_stops),
        cmocka_unit_test(people_go_to_the_stops_in_reach_and_to_candidates_beyond),
        cmocka_unit_test(a_table_of_trips_between_zones_is_spread_likewise),
        cmocka_unit_test(zones_with_a_feed_get_its_service_and_walks),
        cmocka_unit_test(faults_are_named),
        cmocka_unit_test(porto_alegre_imports_from_feeds_roads_and_zones),
        cmocka_unit_test(nodes_may_be_in_any_order_and_after_their_ways),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
