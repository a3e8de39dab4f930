/* map.geojson and census.csv: what an import puts in them, and what their readers refuse. */
#include "base/file.h"
#include "datasets/formats/census.h"
#include "datasets/formats/city_map.h"
#include "test/support/feed.h"
#include "test/support/imported.h"

#define SHAPED_TRIPS "trip_id,route_id,service_id,shape_id\nout,bus,week,east\nback,bus,week,\n"
#define SHAPES_HEADER "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n"

/* From A round a block to B, and straight on to C; its rows are out of order. */
#define SHAPES                                                                                     \
    SHAPES_HEADER "east,0,10.03,60\neast,0,10.00,1\neast,0.004,10.00,2\neast,0.004,10.01,3\n"      \
                  "east,0,10.01,10\neast,0,10.02,50\nunused,5,5,1\n"

static const char *feed_with_shapes(const char *shapes) {
    const char *feed = FEED("trips.txt", SHAPED_TRIPS);
    Error error = {0};
    assert_ok(file_write(path_in(feed, "shapes.txt"), shapes, strlen(shapes), &error), &error);
    return feed;
}

static CityMap map_of(Imported result) {
    CityMap map;
    Error error = {0};
    Notes notes = {0};
    assert_ok(city_map_read(&map, path_in(result.folder, MAP_FILE), result.city, &notes, &error),
              &error);
    assert_int_equal(notes.count, 0);
    return map;
}

static void assert_way(Imported result, const CityMap *map, const char *from, const char *to,
                       const Point *points, int count) {
    const Shape *way =
        city_map_way(map, MAP_LINK, stop_named(result, from), stop_named(result, to));
    assert_non_null(way);
    assert_int_equal(way->points.count, count);
    for (int i = 0; i < count; i++)
        assert_close(distance(way->points.items[i], points[i]), 0, 2e-6);
}

static void a_shape_is_cut_at_the_stops_and_exported_whole(void **state) {
    Imported result = imported(IMPORT("gtfs", feed_with_shapes(SHAPES)));
    CityMap map = map_of(result);
    assert_int_equal(map.features.count, 2);
    assert_way(result, &map, "A", "B", (Point[]){{10, 0}, {10, .004}, {10.01, .004}, {10.01, 0}},
               4);
    assert_way(result, &map, "B", "C", (Point[]){{10.01, 0}, {10.03, 0}}, 2);

    const char *service = scratch_file("s.csv", "line,headway,stops\n1,10,C>A\n");
    const char *out = scratch_path("s.geojson"), *zip = scratch_path("s.zip");
    assert_status(RUN("export", "geojson", result.folder, service, "--out", out), 0);
    assert_contains(file_text(out),
                    "[[10.03,0.0],[10.01,0.0],[10.01,0.004],[10.0,0.004],[10.0,0.0]]");
    assert_status(
        RUN("export", "gtfs", result.folder, path_in(result.folder, "service.csv"), "--out", zip),
        0);
    Imported again = imported(IMPORT("gtfs", zip));
    CityMap other = map_of(again);
    assert_way(again, &other, "B", "A", (Point[]){{10.01, 0}, {10.01, .004}, {10, .004}, {10, 0}},
               4);
    city_map_free(&map);
    city_map_free(&other);
    city_free(result.city);
    city_free(again.city);
}

static void a_shape_that_passes_a_stop_early_is_cut_in_order(void **state) {
    Imported result = imported(
        IMPORT("gtfs",
               feed_with_shapes(SHAPES_HEADER "east,0,10.00,1\neast,0.005,10.02,2\neast,0,10.03,3\n"
                                              "east,0,10.01,4\neast,-0.0005,10.03,5\n")));
    CityMap map = map_of(result);
    assert_way(result, &map, "A", "B", (Point[]){{10, 0}, {10.02, .005}, {10.03, 0}, {10.01, 0}},
               4);
    city_map_free(&map);
    city_free(result.city);
}

static void faulty_shapes_stop_no_import(void **state) {
    static const char *const cases[][2] = {
        {"shape_id,lat\neast,1\n", "drawn without these shapes"},
        {SHAPES_HEADER "east,x,10,1\n", "points of shapes that cannot be placed"},
        {SHAPES_HEADER "east,3,10,1\neast,3,11,2\n", ""}, /* of another town */
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const char *out = fresh_folder();
        Run run = RUN("import", "gtfs", feed_with_shapes(cases[i][0]), "--out", out);
        assert_status(run, 0);
        assert_contains(run.err, cases[i][1]);
        assert_false(file_exists(path_in(out, MAP_FILE)));
    }
}

#define NODE(id, lat, lon) "<node id='" #id "' lat='" #lat "' lon='" #lon "'/>"
#define AT(id) "<nd ref='" #id "'/>"
#define WAY(id, nodes, key, value)                                                                 \
    "<way id='" #id "'>" nodes "<tag k='" key "' v='" value "'/></way>"

/* clang-format off */
static const char OSM[] = "<?xml version='1.0'?><osm version='0.6'>"
    NODE(1, 0, 10) NODE(2, 0.002, 10.005) NODE(3, 0, 10.01) NODE(4, 0, 10.03)
    NODE(5, -0.002, 10.012) NODE(6, -0.002, 10.02) NODE(7, -0.006, 10.016)
    WAY(1, AT(1) AT(2) AT(3), "highway", "primary")
    WAY(2, AT(3) AT(4), "highway", "residential")
    WAY(3, AT(5) AT(6) AT(7) AT(5), "natural", "water")
    WAY(4, AT(7) AT(1), "waterway", "river") "</osm>";
/* clang-format on */

static double counted(Imported result, const Census *census, int column, const char *stop) {
    return census->columns[column].amounts[stop_named(result, stop)];
}

static void roads_and_zones_give_streets_water_and_a_census(void **state) {
    const char *zones =
        scratch_file("zones.csv", "id,lon,lat,no_car,people,jobs,area_km2,kind\n"
                                  "1,10,0,1.200,3000,0,2,x\n2,10.005,0,80,400,60,3,y\n"
                                  "3,10.03,0,,10,900,1,z\n");
    Run run = IMPORT("gtfs", FEED("trips.txt", TRIPS), "--roads", scratch_file("town.osm", OSM),
                     "--zones", zones);
    if (strstr(run.err, "GDAL"))
        skip();
    Imported result = imported(run);
    CityMap map = map_of(result);
    int counts[MAP_KINDS] = {0};
    for (int i = 0; i < map.features.count; i++)
        counts[map.features.items[i].kind]++;
    assert_memory_equal(counts, ((int[]){4, 0, 1, 0, 1, 1}), sizeof counts);
    assert_true(map.from_osm);
    assert_way(result, &map, "B", "A", (Point[]){{10.01, 0}, {10.005, .002}, {10, 0}}, 3);

    Census census;
    Error error = {0};
    assert_ok(census_read(&census, path_in(result.folder, CENSUS_FILE), result.city, NULL, &error),
              &error);
    assert_int_equal(census.count, 3);
    assert_string_equal(census.columns[2].name, "no_car");
    assert_close(counted(result, &census, 0, "A"), 3000 + 200, 1e-3); /* zone 2 is half way to B */
    assert_close(counted(result, &census, 1, "C"), 900, 1e-3);
    assert_close(counted(result, &census, 2, "A"), 1200 + 40, 1e-3);
    census_free(&census);
    city_map_free(&map);
    city_free(result.city);
}

/* The first zone is dropped as a stray, and the demand is given, so nothing else reads the people.
 */
static void zones_that_are_stops_keep_their_own_counts(void **state) {
#define ZONE(id, lon, lat, people)                                                                 \
    "{\"type\":\"Feature\",\"properties\":{\"id\":\"" id "\",\"pop\":" #people                     \
    ",\"old\":1" #people "},\"geometry\":{\"type\":\"Point\",\"coordinates\":[" #lon "," #lat      \
    "]}}"
    const char *zones = scratch_file(
        "zones.geojson",
        "{\"type\":\"FeatureCollection\",\"features\":[" ZONE("far", 50, 9, 1) "," ZONE(
            "a", 10, 9, 2) "," ZONE("b", 10.01, 9, 3) "," ZONE("c", 10.02, 9, 4) "]}");
    const char *out = fresh_folder();
    Run run = RUN("import", "zones", zones, "--demand",
                  scratch_file("od.csv", "from,to,trips\na,c,5\n"), "--out", out);
    if (strstr(run.err, "GDAL"))
        skip();
    assert_status(run, 0);
    assert_string_equal(file_text(path_in(out, CENSUS_FILE)),
                        "stop,people,old\na,2.0000,12.0000\nb,3.0000,13.0000\nc,4.0000,14.0000\n");
}

#define MAP_OF(properties, type, coordinates)                                                      \
    "{\"features\":[{\"properties\":{" properties "},\"geometry\":{\"type\":\"" type               \
    "\",\"coordinates\":" coordinates "}}]}"

static void faults_in_either_file_are_named(void **state) {
    static const struct {
        const char *name, *text, *message;
        int status;
    } cases[] = {
        {MAP_FILE, "{\n\"features\":[,]}", MAP_FILE ":2: this is not JSON", 2},
        {MAP_FILE, "{\"format_version\":2}", "format_version is not 1", 2},
        {MAP_FILE, MAP_OF("\"kind\":\"water\"", "LineString", "[[0,0],[1,1]]"),
         "feature 1: a water must be a Polygon", 2},
        {MAP_FILE, MAP_OF("\"kind\":\"street\"", "LineString", "[[0,0],[1,91]]"), "feature 1: ", 2},
        {MAP_FILE,
         MAP_OF("\"kind\":\"link\",\"from\":\"A\",\"to\":\"C\"", "LineString",
                "[[10,0],[10.01,0]]"),
         "has elsewhere", 0},
        {CENSUS_FILE, "stop,people\nA,-1\n", CENSUS_FILE ":2: the people must be from 0", 2},
        {CENSUS_FILE, "stop,jobs\nA,1\nA,2\n", CENSUS_FILE ":3: the stop 'A' has a row", 2},
        {CENSUS_FILE, "stop,jobs,version\nA,1,2\n", "version 2 of the census", 2},
        {CENSUS_FILE, "stop,jobs\nZ,1\n", "stops that the city lacks", 0},
    };
    Imported result = imported(IMPORT("gtfs", FEED("trips.txt", TRIPS)));
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const char *path = path_in(result.folder, cases[i].name);
        Error error = {0};
        assert_ok(file_write(path, cases[i].text, strlen(cases[i].text), &error), &error);
        Run run = RUN("report", result.folder, path_in(result.folder, "service.csv"), "--out",
                      scratch_path("r.html"));
        assert_status(run, cases[i].status);
        assert_contains(run.err, cases[i].message);
        if (i == 0) { /* a search still gets its page */
            const char *plan = fresh_folder();
            assert_status(RUN("redesign", result.folder, "--iterations=1", "--out", plan), 0);
            assert_contains(file_text(path_in(plan, "report.html")), cases[i].message);
        }
        remove(path);
    }
    city_free(result.city);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shape_is_cut_at_the_stops_and_exported_whole),
        cmocka_unit_test(a_shape_that_passes_a_stop_early_is_cut_in_order),
        cmocka_unit_test(faulty_shapes_stop_no_import),
        cmocka_unit_test(roads_and_zones_give_streets_water_and_a_census),
        cmocka_unit_test(zones_that_are_stops_keep_their_own_counts),
        cmocka_unit_test(faults_in_either_file_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
