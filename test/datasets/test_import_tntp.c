/* Centroids 1 to 3, and streets 4-5-6-7 with a one-way link from 7 back to 5. Centroid 1 has
 * connectors to both ends, which would be a short cut if buses could pass through it. */
#include "test/support/imported.h"
#include "test/support/town.h"

#define STREETS                                                                                    \
    "<END OF METADATA>\n\n~ from to capacity length time ;\n"                                      \
    "4 5 9 1 2 ;\n5 4 9 1 3 ;\n5 6 9 1 4;\n6 5 9 1 4;\n6 7 9 1 0 ;\n7 6 9 1 0 ;\n7 5 9 1 1 ;\n"
#define NET                                                                                        \
    "<NUMBER OF ZONES> 3\n<FIRST THRU NODE> 4\t\n" STREETS                                         \
    "1 7 9 1 0.5 ;\n1 4 9 1 0 ;\n4 1 9 1 0 ;\n2 6 9 1 1 ;\n6 3 9 1 1 ;\n"
#define TRIPS                                                                                      \
    "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 100\n<END OF METADATA>\n"                                \
    "Origin 1\n 1 : 5.0; 2 : 20;\n 3:30;\nOrigin\t2\n 1 : 35; 3 : 10;\n"

static const char *network(const char *net, const char *trips, const char *name, const char *text) {
    const char *folder = fresh_folder();
    put_file(folder, "Town_net.tntp", net);
    put_file(folder, "Town_trips.tntp", trips);
    if (name)
        put_file(folder, name, text);
    return folder;
}

static void centroids_are_no_stops_and_links_become_two_way(void **state) {
    Imported result = imported(IMPORT("tntp", network(NET, TRIPS, NULL, NULL)));
    assert_int_equal(result.city->stops, 4);
    assert_int_equal(result.city->position_kind, POSITIONS_NONE);
    assert_false(result.city->demand_modelled);
    assert_close(link_minutes(result, "4", "5"), 3, 0);
    assert_close(link_minutes(result, "6", "7"), 0, 0);
    assert_close(link_minutes(result, "5", "7"), 1, 0);
    assert_close(link_minutes(result, "4", "7"), -1, 0);
    assert_close(trips_between(result, "4", "6"), 50, 0);
    assert_close(trips_between(result, "6", "4"), 35, 0);
    assert_close(tallied(result, "at one stop", "demand_percent"), 15, 1e-9);
    assert_string_equal(result.run.err, "");
    assert_status(RUN("plan", result.folder, "--method=lc", "--samples=4"), 0);
    city_free(result.city);

    result = imported(IMPORT("tntp", network(NET, TRIPS, NULL, NULL), "--way-back=detour",
                             "--time-unit=0.5", "--symmetric"));
    assert_close(link_minutes(result, "5", "7"), 2, 0);
    assert_close(trips_between(result, "6", "4"), 50, 0);
    city_free(result.city);
}

static void connectors_of_no_time_mark_centroids_too(void **state) {
    const char *net = "<NUMBER OF ZONES> 3\n<FIRST THRU NODE> 1\n" STREETS
                      "1 4 9 1 0\n4 1 9 1 0\n2 7 9 1 0\n3 7 9 1 2\n7 3 9 1 2\n";
    Imported result = imported(IMPORT("tntp", network(net, TRIPS, NULL, NULL)));
    assert_int_equal(result.city->stops, 5);
    assert_close(trips_between(result, "7", "3"), 10, 0);
    city_free(result.city);
}

static void an_island_is_dropped_with_its_share_of_demand(void **state) {
    const char *net =
        "<FIRST THRU NODE> 4\n" STREETS "1 4 9 1 1\n2 6 9 1 1\n3 8 9 1 1\n8 9 9 1 1\n";
    Imported result = imported(IMPORT("tntp", network(net, TRIPS, NULL, NULL)));
    assert_close(tallied(result, "no street joins", "count"), 2, 0);
    assert_close(tallied(result, "no street joins", "demand_percent"), 40, 1e-9);
    assert_close(result.city->total_demand, 55, 0);
    city_free(result.city);
}

#define POINT(id, x)                                                                               \
    "{\"properties\":{\"id\":" #id "},\"geometry\":{\"coordinates\":[" #x ",50.5]}}"

static void coordinates_come_as_a_table_or_as_geojson(void **state) {
    static const struct {
        const char *name, *text;
        PositionKind kind;
        double x;
    } cases[] = {
        {"Town_node.tntp", "Node\tX\tY\t;\n4\t900\t0\t;\n5\t1\t0\t;\n6\t2\t0\t;\n7\t3\t1\t;\n",
         POSITIONS_PLANE, 900},
        {"Town_node.tntp", "4 8.25 50;\n5 8.5 50;\n6 8.6 50;\n7 8.7 50;\n", POSITIONS_GEOGRAPHIC,
         8.25},
        {"Town_node.tntp", "node x y\n4 1 1\n", POSITIONS_NONE, 0},
        {"town_nodes.geojson",
         "{\"features\":[" POINT(4, 8.1) "," POINT("5", 8.2) "," POINT(6, 8) "," POINT(7, 8.4) "]}",
         POSITIONS_GEOGRAPHIC, 8.1},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Imported result =
            imported(IMPORT("tntp", network(NET, TRIPS, cases[i].name, cases[i].text)));
        assert_int_equal(result.city->position_kind, cases[i].kind);
        assert_close(result.city->positions[0].x, cases[i].x, 0);
        city_free(result.city);
    }
}

static void faults_are_named_with_line_and_cause(void **state) {
    static const char *const faults[][3] = {
        {"Town_net.tntp", NET "4 5 9\n", "net.tntp:18: a link needs"},
        {"Town_net.tntp", NET "4 5 9 1 -2\n", "net.tntp:18: the free-flow time '-2'"},
        {"Town_net.tntp", NET "4 9999999999 9 1 2\n", "net.tntp:18: the node '9999999999'"},
        {"Town_net.tntp", "<NUMBER OF ZONES> 3\n", "there are no links"},
        {"Other_net.tntp", NET, "match *net.tntp"},
        {"Town_trips.tntp", TRIPS "8 : 1;\n", "trips.tntp:9: the node '8'"},
        {"Town_trips.tntp", TRIPS "3 1;\n", "trips.tntp:9: expected"},
        {"Town_trips.tntp", "1 : 2;\n", "trips.tntp:1: expected"},
        {"Town_trips.tntp", "Origin 2\n3 : 1;\n",
         "dropped as flows that begin and end at one stop"},
    };
    for (int i = 0; i < COUNT_OF(faults); i++)
        assert_bad_input(IMPORT("tntp", network(NET, TRIPS, faults[i][0], faults[i][1])),
                         faults[i][2]);
    assert_bad_input(IMPORT("tntp", scratch_path("nowhere")), "cannot read as a folder");
    assert_contains(IMPORT("tntp", network(NET, TRIPS "2 : 9;\n", NULL, NULL)).err,
                    "it states 100 trips but has 109");
}

static void public_networks_keep_their_streets_and_trips(void **state) {
    static const struct {
        const char *folder;
        int stops;
        double trips;
    } cities[] = {{"tntp/SiouxFalls", 24, 360600},
                  {"tntp/Anaheim", 416 - 38, 104694.4},
                  {"tntp/ChicagoSketch", 933 - 387, 1260907.44}};
    for (int i = 0; i < COUNT_OF(cities); i++) {
        Imported result = imported(IMPORT("tntp", data_path(cities[i].folder)));
        double inside = tallied(result, "at one stop", "demand_percent") / 100;
        assert_int_equal(result.city->stops, cities[i].stops);
        assert_close(result.city->total_demand, cities[i].trips * (1 - inside), 0.01);
        city_free(result.city);
    }
}

static void closed_links_and_large_numbers_are_understood(void **state) {
    const char *net =
        "<NUMBER OF LINKS> 1,000\nInit Term Capacity Length Time\n"
        "1\t\t2\t\t9\t\t1\t\t3\t;\n2 1 0 1 0\n2 2100000000 9 1 2\n2100000000 2 9 1 2\n"
        "1 2100000000 9 1 inf\n2100000000 1 9 1 99999\n";
    const char *nodes =
        "~\tNode \tX \tY\t;\n\t1\t\t500.5 \t \t1\t;\n2\t\t1500\t\t1\n2100000000\t\t2500\t\t1\n";
    Imported result = imported(
        IMPORT("tntp", network(net, "Origin 1\n2100000000 : 4;\n", "Town_node.tntp", nodes)));
    assert_close(link_minutes(result, "1", "2"), 3, 0);
    assert_close(link_minutes(result, "1", "2100000000"), -1, 0);
    assert_close(tallied(result, "closed links", "count"), 3, 0);
    assert_close(trips_between(result, "1", "2100000000"), 4, 0);
    assert_close(result.city->positions[2].x, 2500, 0);
    city_free(result.city);
}

static void a_fault_in_the_coordinates_costs_only_those(void **state) {
    Imported result =
        imported(IMPORT("tntp", network(NET, TRIPS, "nodes.geojson", "{\"features\":[{}]}")));
    assert_contains(result.run.err, "feature 1 is not a point");
    assert_int_equal(result.city->position_kind, POSITIONS_NONE);
    city_free(result.city);
}

static void times_in_another_unit_get_a_warning_that_names_the_flag(void **state) {
    static const struct {
        const char *net, *warning, *flag;
        double minutes;
    } cases[] = {{"1 2 9 4 0.1\n", "give --time-unit 60", "--time-unit=60", 6},
                 {"1 2 9 4000 0.1\n", "give --time-unit 60", "--time-unit=60", 6},
                 {"1 2 9 4 360\n", "give --time-unit 0.0166667", "--time-unit=0.0166667", 6},
                 {"1 2 9 150000 12000\n2 3 9 500 40\n3 4 9 500 40\n", "give --time-unit 0.0166667",
                  "--time-unit=0.0166667", 200}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const char *folder = network(cases[i].net, "Origin 1\n2 : 4;\n", NULL, NULL);
        assert_contains(IMPORT("tntp", folder).err, cases[i].warning);
        Imported result = imported(IMPORT("tntp", folder, cases[i].flag));
        assert_close(link_minutes(result, "1", "2"), cases[i].minutes, 0.001);
        assert_string_equal(result.run.err, "");
        city_free(result.city);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(centroids_are_no_stops_and_links_become_two_way),
        cmocka_unit_test(connectors_of_no_time_mark_centroids_too),
        cmocka_unit_test(an_island_is_dropped_with_its_share_of_demand),
        cmocka_unit_test(coordinates_come_as_a_table_or_as_geojson),
        cmocka_unit_test(faults_are_named_with_line_and_cause),
        cmocka_unit_test(public_networks_keep_their_streets_and_trips),
        cmocka_unit_test(closed_links_and_large_numbers_are_understood),
        cmocka_unit_test(a_fault_in_the_coordinates_costs_only_those),
        cmocka_unit_test(times_in_another_unit_get_a_warning_that_names_the_flag),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
