/* Four square zones, a kilometre wide, in metres of UTM zone 31 north, whose (500000, 0) is at 3
 * degrees east on the equator:
 *
 *     NW NE      y from 1000 to 2000
 *     SW SE      y from 0 to 1000, and x from 500000 to 502000 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "test/support/imported.h"

#define SQUARE(id, people, jobs, x, y, X, Y)                                                       \
    "{\"type\":\"Feature\",\"properties\":{\"Zone_ID\":\"" id "\",\"name\":\"Caf\xc3\xa9 " id      \
    "\",\"pop\":" #people ",\"jobs\":" #jobs "},\"geometry\":{\"type\":\"Polygon\","               \
    "\"coordinates\":[[[" #x "," #y "],[" #X "," #y "],[" #X "," #Y "],[" #x "," #Y "],[" #x       \
    "," #y "]]]}}"
#define SQUARES                                                                                    \
    SQUARE("SW", 600, 0, 500000, 0, 501000, 1000)                                                  \
    "," SQUARE("SE", 0, 10, 501000, 0, 502000,                                                     \
               1000) "," SQUARE("NW", 0, null, 500000, 1000, 501000,                               \
                                2000) "," SQUARE("NE", 0, 30, 501000, 1000, 502000, 2000)
#define LAYER(crs, features) "{\"type\":\"FeatureCollection\"," crs "\"features\":[" features "]}"
#define UTM "\"crs\":{\"type\":\"name\",\"properties\":{\"name\":\"EPSG:32631\"}},"

/* Skips the test in a build without GDAL, once that has said what it lacks. */
static const char *squares(void) {
    static int has_gdal = -1;
    const char *path = scratch_file("zones.geojson", LAYER(UTM, SQUARES));
    if (has_gdal < 0) {
        Run run = IMPORT("zones", path);
        has_gdal = run.status == 0;
        if (!has_gdal)
            assert_bad_input(run, "needs GDAL");
    }
    if (!has_gdal) {
        puts("skipped: import zones, as there is no GDAL");
        skip();
    }
    return path;
}

/* The crossovers are P at (500100, 1900) in NW, and Q at (501900, 100) in SE. */
static const char SURVEY[] =
    "origin_x,origin_y,dest_x,dest_y,expansion_factor,mode\n"
    "500200,200,501800,1800,10,car\n"   /* SW to NE */
    "500900,900,501100,1100,2.5,walk\n" /* SW to NE */
    "501500,1500,500500,500,4,bus\n"    /* NE to SW */
    "501500,500,500500,1500,6,bus\n"    /* SE to NW */
    "500100,100,500900,900,7.5,bus\n"   /* within SW */
    "500500,900,509000,100,20,bus\n"    /* from SW: 1,077 m to P, 1,612 m to Q */
    "502100,100,500900,1100,8,Metro\n"  /* to NW, from 200 m beside Q */
    "501800,200,509000,100,3,bus\n"     /* from SE by Q, which is in SE */
    "500500,900,509000,100,30,car\n"    /* leaves, but not by transit */
    "490000,100,509000,100,5,bus\n"     /* passes by */
    ",,500500,500,4,bus\n";             /* 100 trips in all */

static void assert_demand(Imported result, const double expected[4][4]) {
    static const char *const ids[] = {"SW", "SE", "NW", "NE"};
    for (int from = 0; from < 4; from++)
        for (int to = 0; to < 4; to++)
            assert_close(trips_between(result, ids[from], ids[to]), expected[from][to], 0);
}

static void a_survey_gives_the_demand_worked_by_hand(void **state) {
    const char *survey = scratch_file("survey.csv", SURVEY);
    Imported result = imported(IMPORT("zones", squares(), "--survey", survey));
    assert_demand(result, (const double[4][4]){{0, 0, 0, 12.5}, {0, 0, 6, 0}, {0}, {4, 0, 0, 0}});
    assert_false(result.city->demand_modelled);
    assert_close(tallied(result, "outside", "demand_percent"), 20 + 8 + 3 + 30 + 5, 1e-9);
    assert_close(tallied(result, "at one stop", "demand_percent"), 7.5, 1e-9);
    assert_contains(result.run.err, "survey.csv:12: skipped 1 row");
    city_free(result.city);

    const char *points = scratch_file("crossovers.csv", "x,y\n500100,1900\n501900,100\n");
    result = imported(
        IMPORT("zones", squares(), "--survey", survey, "--crossovers", points, "--symmetric"));
    assert_demand(result, (const double[4][4]){
                              {0, 0, 20, 12.5}, {0, 0, 14, 0}, {20, 14, 0, 0}, {12.5, 0, 0, 0}});
    assert_close(tallied(result, "redirected", "demand_percent"), 20 + 8 + 3, 1e-9);
    assert_close(tallied(result, "--transit-modes", "demand_percent"), 30, 1e-9);
    assert_close(tallied(result, "raised", "demand_percent"), 20 + 14 + 8.5, 1e-9);
    city_free(result.city);
}

/* 0.001 degrees is 111 m. A bus runs SW, SE and on to the east; a metro from SE to NE and back. */
static const char *feed(void) {
    scratch_file("feed/stops.txt", "stop_id,stop_lat,stop_lon\nsw,0.004,3.004\nse,0.004,3.016\n"
                                   "far,0.004,3.1\nne,0.014,3.014\n");
    scratch_file("feed/routes.txt", "route_id,route_type\nbus,3\nmetro,1\n");
    scratch_file("feed/trips.txt",
                 "trip_id,route_id,service_id\nb,bus,s\nup,metro,s\ndown,metro,s\n");
    scratch_file("feed/stop_times.txt",
                 "trip_id,stop_sequence,stop_id,departure_time\nb,1,sw,8:00\nb,2,se,8:05\n"
                 "b,3,far,8:30\nup,1,se,8:00\nup,2,ne,8:01\ndown,1,ne,8:10\ndown,2,se,8:11\n");
    return scratch_path("feed");
}

static void todays_lines_give_the_speed_the_crossovers_and_what_is_served(void **state) {
    Imported result =
        imported(IMPORT("zones", squares(), "--survey", scratch_file("survey.csv", SURVEY),
                        "--gtfs", feed(), "--redirect", "--transit-modes=car", "--drop-unserved"));
    assert_contains(file_text(path_in(result.folder, "existing.txt")), "\n1\nSW>SE\n");
    assert_contains(file_text(path_in(result.folder, "fixed.txt")), "\n1\nSE-NE\n");
    assert_close(link_minutes(result, "SW", "SE"), 5, 0.001);
    assert_demand(result, (const double[4][4]){{0, 30, 0, 12.5}});
    assert_close(tallied(result, "do not connect", "demand_percent"), 4 + 6, 1e-9);
    Run run = RUN("score", result.folder, path_in(result.folder, "existing.txt"), "--json");
    assert_status(run, 0);
    assert_close(json_figure(run.out, "mean_trip_time"), (30 * 5 + 12.5 * 15) / 42.5, 0.02);
    city_free(result.city);
}

/* At 30 km/h, neighbours are 2 minutes apart; the projection and the sphere differ by under 1 %. */
static void assert_squares(Imported result) {
    assert_close(link_minutes(result, "SW", "SE"), 2, 0.02);
    assert_close(link_minutes(result, "SE", "NE"), 2, 0.02);
    assert_close(json_figure(result.run.out, "links"), 4, 0);
    assert_close(result.city->positions[0].x, 3 + 500 / 111319.5 / 0.9996, 1e-6);
    assert_close(result.city->positions[0].y, 500 / 110574.3 / 0.9996, 1e-6);
    double near = 10 * 2 * exp(-0.2), far = 30 * 4 * exp(-0.4);
    assert_close(trips_between(result, "SW", "SE"), 0.05 * 600 * near / (near + far), 0.05);
    assert_close(result.city->total_demand, 30, 0.01);
    assert_true(result.city->demand_modelled);
    city_free(result.city);
}

static void polygons_and_points_give_one_city_with_modelled_demand(void **state) {
    assert_squares(imported(IMPORT("zones", squares(), "--speed=30")));
    const char *points = scratch_file("points.csv", "Key;Easting;Northing;Adults 2021;jobs\n"
                                                    "SW;500500;500;600;0\nSE;501500;500;0;10\n"
                                                    "NW;500500;1500;0;\nNE;501500;1500;0;30\n");
    assert_squares(imported(IMPORT("zones", points, "--speed=30", "--crs=EPSG:32631", "--id=KEY",
                                   "--people=Adults 2021")));
}

static void shapefiles_and_geopackages_in_other_projections_do_too(void **state) {
    static const char *const forms[][2] = {{"zones.shp", "EPSG:3857"}, {"zones.gpkg", "EPSG:4258"}};
    for (int i = 0; i < COUNT_OF(forms); i++) {
        const char *source = squares(), *path = scratch_path(forms[i][0]);
        char *command =
            format_text("ogr2ogr -t_srs %s '%s' '%s' 2>/dev/null", forms[i][1], path, source);
        int status = system(command);
        free(command);
        if (status != 0) {
            puts("skipped: Shapefiles and GeoPackages, as there is no ogr2ogr to make them");
            skip();
        }
        Imported result = imported(IMPORT("zones", path, "--speed=30"));
        assert_string_equal(result.city->names[0], "Caf\xc3\xa9 SW");
        assert_squares(result);
    }
}

/* One zone is beside two with no corner in common; one is in a hole; one is an island. */
static void borders_need_no_common_corners_and_islands_are_joined(void **state) {
    squares();
    const char *zones = scratch_file(
        "shapes.csv", "id,wkt\nlong,\"POLYGON((0 0,900 0,900 100,0 100,0 0),(400 20,500 20,500 "
                      "80,400 80,400 20))\"\n"
                      "a,\"POLYGON((100 100,300 100,300 300,100 300,100 100))\"\n"
                      "b,\"POLYGON((600 101,800 101,800 300,600 300,600 101))\"\n"
                      "=hole,\"POLYGON((400 20,500 20,500 80,400 80,400 20))\"\n"
                      "isle,\"MULTIPOLYGON(((600 900,800 900,800 1100,600 1100,600 900)))\"\n");
    const char *survey = scratch_file("holes.csv", "from_x,from_y,to_x,to_y\n450,50,50,50\n");
    Imported result = imported(IMPORT("zones", zones, "--crs=none", "--survey", survey));
    assert_int_equal(result.city->position_kind, POSITIONS_PLANE);
    assert_close(json_figure(result.run.out, "links"), 4, 0);
    assert_true(link_minutes(result, "long", "a") > 0 && link_minutes(result, "long", "b") > 0);
    assert_close(link_minutes(result, "isle", "b"), 0.7995 * 3, 0.001);
    assert_close(trips_between(result, "=hole", "long"), 1, 0);
    assert_contains(file_text(path_in(result.folder, "demand.csv")), "\n'=hole,long,1\n");
    city_free(result.city);
}

/* The road's points are 200, 800, 1200 and 1800 m east, two in each zone, so the drives from SW to
 * SE are 400, 1000, 1000 and 1600 m. It is one-way, in a ring of 7200 m. */
static void a_link_takes_the_longer_of_the_median_drives(void **state) {
    const char *roads = scratch_file(
        "roads.geojson",
        LAYER(UTM,
              "{\"type\":\"Feature\",\"properties\":{\"oneway\":\"yes\"},\"geometry\":{"
              "\"type\":\"LineString\",\"coordinates\":[[500200,500],[500800,500],[501200,500],"
              "[501800,500],[501800,-1500],[500200,-1500],[500200,500]]}}"));
    const char *table = scratch_file("od.csv", "from_zone,to_zone,trips\nSW,NE,12\n");
    Imported result =
        imported(IMPORT("zones", squares(), "--roads", roads, "--speed=60", "--demand", table));
    assert_close(link_minutes(result, "SW", "SE"), 7.2 - 1, 0.03);
    assert_close(tallied(result, "without a road", "count"), 3, 0);
    assert_close(trips_between(result, "SW", "NE"), 12, 0);
    city_free(result.city);
}

#define WAY(id, nodes, tags) "<way id='" #id "'>" nodes tags "</way>"
#define VIA(node) "<nd ref='" #node "'/>"
#define TAG(key, value) "<tag k='" key "' v='" value "'/>"

/* Straight east is a one-way street and a footpath. The way back is 0.01 degrees longer. */
static void openstreetmap_gives_only_the_ways_that_a_bus_may_drive(void **state) {
    const char *roads = scratch_file(
        "map.osm",
        "<osm version='0.6'><node id='1' lat='0.004' lon='3.004'/>"
        "<node id='2' lat='0.004' lon='3.014'/><node id='3' lat='-0.001' lon='3.014'/>"
        "<node id='4' lat='-0.001' lon='3.004'/>" WAY(
            1, VIA(1) VIA(2), TAG("highway", "primary") TAG("oneway", "yes"))
            WAY(2, VIA(1) VIA(2), TAG("highway", "footway"))
                WAY(3, VIA(1) VIA(2), TAG("waterway", "canal"))
                    WAY(4, VIA(1) VIA(4) VIA(3) VIA(2), TAG("highway", "residential")) "</osm>");
    Imported result = imported(IMPORT("zones", squares(), "--roads", roads, "--speed=60"));
    assert_close(link_minutes(result, "SW", "SE"), 2 * 1.112, 0.002);
    assert_close(tallied(result, "no bus road", "count"), 2, 0);
    city_free(result.city);
}

static void faults_are_named_with_place_and_cause(void **state) {
    static const char *const faults[][3] = {
        {"bare.geojson", LAYER("", SQUARES), "feature 1: (500000, 0) is not on the globe"},
        {"twice.geojson", LAYER(UTM, SQUARES "," SQUARES),
         "feature 5: another zone has the id 'SW'"},
        {"cut.geojson", "{\"type\":\"FeatureCollection\",\"features\":[{",
         "cut.geojson: cannot read"},
        {"plain.csv", "id,x,y\n1,5,5\n", "plain.csv:2: the projection is not known"},
        {"minus.csv", "lon,lat,pop\n3,0,-1\n", "minus.csv:2: the population '-1'"},
        {"empty.csv", "id,lon,lat\n1,3,0\n2,3.1,0\n", "there is nothing to make demand from"},
    };
    const char *zones = squares();
    for (int i = 0; i < COUNT_OF(faults); i++)
        assert_bad_input(IMPORT("zones", scratch_file(faults[i][0], faults[i][1])), faults[i][2]);
    assert_bad_input(IMPORT("zones", zones, "--jobs=posts"), "there is no field 'posts'");
    assert_bad_input(IMPORT("zones", zones, "--crs=EPSG:1"), "--crs takes");
    assert_bad_input(IMPORT("zones", zones, "--drop-unserved"), "goes with --gtfs");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_survey_gives_the_demand_worked_by_hand),
        cmocka_unit_test(todays_lines_give_the_speed_the_crossovers_and_what_is_served),
        cmocka_unit_test(polygons_and_points_give_one_city_with_modelled_demand),
        cmocka_unit_test(shapefiles_and_geopackages_in_other_projections_do_too),
        cmocka_unit_test(borders_need_no_common_corners_and_islands_are_joined),
        cmocka_unit_test(a_link_takes_the_longer_of_the_median_drives),
        cmocka_unit_test(openstreetmap_gives_only_the_ways_that_a_bus_may_drive),
        cmocka_unit_test(faults_are_named_with_place_and_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
