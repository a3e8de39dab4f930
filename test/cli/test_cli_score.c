#include <unistd.h>

#include "test/support/program.h"
#include "test/support/town.h"

static const char *routes(const char *text) {
    return scratch_file("routes.txt", text);
}

static void figures_match_those_worked_by_hand(void **state) {
    const char *town = town_with(NULL, NULL), *network = routes("1-2-3\n3-4\n");
    Run run = RUN("score", town, network, "--json");
    double trip = (10 * 4 + 30 * (12.5 + 5) + 60 * 6) / 100;
    assert_status(run, 0);
    assert_string_equal(run.err, "");
    assert_close(json_figure(run.out, "mean_trip_time"), trip, 1e-12);
    assert_close(json_figure(run.out, "total_route_time"), 12.5, 0);
    assert_close(json_figure(run.out, "d0"), 70, 1e-12);
    assert_close(json_figure(run.out, "d1"), 30, 1e-12);
    assert_close(json_figure(run.out, "cost"), 0.5 * trip / 12.5 + 0.5, 1e-12);
    assert_true(json_figure(run.out, "feasible"));

    run = RUN("score", "--alpha=1", town, "--transfer-penalty", "0", network, "--json");
    assert_close(json_figure(run.out, "cost"), 7.75 / 12.5, 1e-12);
    assert_contains(RUN("score", town, network).out, "9.2500 min");
}

/* From 1, 10 trips walk to 2 in 3 minutes. The other 30 wait 5 for a bus that takes 6.5 to stop 3,
 * and then 10 for a train that takes 2. The 60 from 4 to 3 have no way back. */
static void a_service_is_scored_door_to_door(void **state) {
    const char *town = town_with("walks.csv", "from,to,minutes\n1,2,3\n");
    put_file(town, "city.json", "{\"layover\": 3.5}");
    const char *service = scratch_file("plan.csv", "line,headway,stops,minutes,mode\n"
                                                   "7,10,1-2-3,,\nT,20,3>4,2,rail\n");
    Run run = RUN("score", town, service, "--json");
    assert_status(run, 0);
    assert_string_equal(run.err, "");
    const struct {
        const char *key;
        double value;
    } expected[] = {{"mean_perceived_time", 0.25 * 6 + 0.75 * 28.5},
                    {"mean_journey_time", 0.25 * 3 + 0.75 * 23.5},
                    {"mean_ride_time", 0.75 * 8.5},
                    {"mean_wait_time", 0.75 * 15},
                    {"mean_walk_time", 0.75},
                    {"mean_transfers", 0.75},
                    {"unserved_percent", 60},
                    {"buses_in_service", 2},
                    {"whole_buses", 2}};
    for (int i = 0; i < COUNT_OF(expected); i++)
        assert_close(json_figure(run.out, expected[i].key), expected[i].value, 1e-12);

    run = RUN("score", town, service, "--json", "--wait-weight=2", "--walk-weight=10",
              "--transfer-penalty=1", "--layover=0", "--routes=4");
    assert_close(json_figure(run.out, "mean_perceived_time"), 0.25 * 14 + 0.75 * 39.5, 1e-12);
    assert_close(json_figure(run.out, "buses_in_service"), 1.3, 1e-12);
    assert_contains(run.err, "--routes is for route files");
    assert_contains(RUN("score", town, service).out, "22.8750 min");
    assert_bad_input(RUN("score", town, scratch_file("bad.csv", "line,headway,stops\n7,0,1-2\n")),
                     "bad.csv:2: the headway is 0");
}

static void routes_for_a_city_with_a_service_get_a_note_on_waiting(void **state) {
    const char *town = town_with("city.json", "{\"service\": \"service.csv\"}");
    put_file(town, "service.csv", "line,headway,stops\n7,10,1-2-3-4\n");
    Run run = RUN("score", town, routes("1-2-3-4\n"), "--json");
    assert_status(run, 0);
    assert_contains(run.err, "leave out waiting");
    assert_contains(run.err, "routeloom redesign");
}

static void fixed_routes_carry_riders_and_one_way_routes_count_half(void **state) {
    const char *fixed = scratch_file("fixed.txt", "1-2-3-4\n");
    Run run = RUN("score", town_with(NULL, NULL), routes("4>3\n"), "--fixed", fixed, "--routes=1",
                  "--max-stops=2", "--json");
    assert_status(run, 0);
    assert_close(json_figure(run.out, "mean_trip_time"), 7.75, 1e-12);
    assert_close(json_figure(run.out, "total_route_time"), 3, 0);
    assert_close(json_figure(run.out, "fixed_route_time"), 12.5, 0);
}

static void infeasible_networks_get_figures_and_reasons(void **state) {
    static const char *const cases[][3] = {
        {"3-4\n", "--alpha=1", "2 pairs of stops with demand but no journey"},
        {"1-2-3-4-3\n", "--alpha=1", "1 route with a repeated stop"},
        {"1-2\n1-2-3-4\n", "--alpha=1", "1 route end at a stop that is not a terminal"},
        {"1-2-3\n1-3-4\n", "--alpha=1", "1 hop between stops that have no direct link"},
        {"1-2-3-4\n", "--routes=2", "1 route instead of 2"},
        {"1-2-3\n3-4\n", "--min-stops=4", "2 routes with fewer than 4 stops"},
        {"1-2-3\n3-4\n", "--max-stops=2", "1 route with more than 2 stops"},
    };
    const char *town = town_with(NULL, NULL);
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Run run = RUN("score", town, routes(cases[i][0]), cases[i][1]);
        assert_status(run, 3);
        assert_contains(run.out, cases[i][2]);
        run = RUN("score", town, routes(cases[i][0]), cases[i][1], "--json");
        assert_status(run, 3);
        assert_false(json_figure(run.out, "feasible"));
        assert_true(json_figure(run.out, "mean_trip_time") > 0);
        assert_contains(run.out, cases[i][2]);
    }
}

static void flags_come_before_the_citys_limits(void **state) {
    const char *town = town_with("city.json", "{\"routes\": 3, \"max_stops\": 4}");
    const char *network = routes("1-2-3-4\n");
    assert_status(RUN("score", town, network), 3);
    assert_status(RUN("score", town, network, "--routes", "1"), 0);
    assert_bad_input(RUN("score", town, network, "--min-stops", "5"), "at least 5 stops");
}

static void notes_go_to_standard_error(void **state) {
    const char *town = town_with("links.csv", TOWN_LINKS "2,1,5\n");
    Run run = RUN("score", town, routes("Summer plan\n1-2-3-4\n"), "--json");
    assert_close(json_figure(run.out, "total_route_time"), 13.5, 0);
    assert_contains(run.err, "links.csv:5: the two directions of a link differ");
    assert_contains(run.err, "routes.txt:1: took 'Summer plan' as the title");
}

static void faulty_files_are_named_with_line_and_cause(void **state) {
    static const char *const faults[][3] = {
        {"nodes.csv", TOWN_NODES "2,52,13,1\n", "nodes.csv:7: line 3 already has a stop '2'"},
        {"nodes.csv", TOWN_NODES "6,52,13,2\n", "nodes.csv:7: terminal must be 1 or 0"},
        {"nodes.csv", TOWN_NODES "6,52,,1\n", "nodes.csv:7: the coordinate is missing"},
        {"nodes.csv", TOWN_NODES ",52,13,1\n", "nodes.csv:7: the stop's id is missing"},
        {"nodes.csv", "id\n", "nodes.csv: a city needs at least two stops"},
        {"old_nodes.txt", TOWN_NODES, "both nodes.csv and old_nodes.txt"},
        {"links.csv", TOWN_LINKS "4,9,1\n", "links.csv:5: unknown stop '9'"},
        {"links.csv", TOWN_LINKS "4,5,-1\n", "links.csv:5: the travel time -1 is negative"},
        {"links.csv", TOWN_LINKS "4,5,inf\n", "links.csv:5: the travel time 'inf' is not a finite"},
        {"links.csv", TOWN_LINKS "4,5,1e30\n", "links.csv:5: the travel time 1e30 is above"},
        {"links.csv", TOWN_LINKS "1,2,5\n", "links.csv:5: line 2 gave the link from '1' to '2'"},
        {"links.csv", "from,to,travel_time\n", "links.csv: there are no links"},
        {"demand.csv", TOWN_DEMAND "0,1,1\n", "demand.csv:5: unknown stop '0'"},
        {"demand.csv", TOWN_DEMAND "2,1,-3\n", "demand.csv:5: the demand -3 is negative"},
        {"demand.csv", TOWN_DEMAND "2,1,NaN\n", "demand.csv:5: the demand 'NaN' is not a finite"},
        {"demand.csv", TOWN_DEMAND "1,2,10\n", "demand.csv:5: line 2 already gave the demand"},
        {"demand.csv", TOWN_DEMAND "2,5,1\n",
         "demand.csv:5: there is demand from '2' to '5', but no streets connect them"},
        {"demand.csv", "from,to,demand\n1,2,0\n", "demand.csv: the city has no demand"},
        {"city.json", "{\"format_version\": 99}", "city.json: format version 99 needs a newer"},
        {"city.json", "{\n\"routes\": }", "city.json:2: not valid JSON"},
        {"city.json", "{\"routes\": 2.5}", "city.json: \"routes\" must be a whole number"},
        {"city.json", "[]", "city.json:1: this is not a JSON object"},
        {"plan.txt", "1-2\n3-9\n", "plan.txt:2: unknown stop '9'"},
        {"plan.txt", "1-2\n3-4-5\n", "plan.txt:2: no streets connect stops '4' and '5'"},
        {"plan.txt", "Plan\n2\n1-2\n", "plan.txt:2: the count is 2"},
    };
    for (int i = 0; i < COUNT_OF(faults); i++) {
        const char *town = town_with(NULL, NULL);
        const char *network = put_file(town, "plan.txt", "1-2-3-4\n");
        put_file(town, faults[i][0], faults[i][1]);
        assert_bad_input(RUN("score", town, network, "--json"), faults[i][2]);
    }
}

static void missing_files_are_named(void **state) {
    const char *town = town_with(NULL, NULL), *network = routes("1-2-3-4\n");
    const char *nowhere = scratch_path("nowhere");
    assert_bad_input(RUN("score", nowhere, network), "nowhere: there is no such folder");
    assert_bad_input(RUN("score", network, town), "routes.txt: this is a file");
    assert_bad_input(RUN("score", town, nowhere), "nowhere: cannot read");
    assert_bad_input(RUN("score", town, town), "cannot read");
    assert_bad_input(RUN("score", town, network, "--fixed", nowhere), "nowhere: cannot read");
    assert_int_equal(unlink(put_file(town, "links.csv", "")), 0);
    assert_bad_input(RUN("score", town, network), "there is no links file");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(figures_match_those_worked_by_hand),
        cmocka_unit_test(a_service_is_scored_door_to_door),
        cmocka_unit_test(routes_for_a_city_with_a_service_get_a_note_on_waiting),
        cmocka_unit_test(fixed_routes_carry_riders_and_one_way_routes_count_half),
        cmocka_unit_test(infeasible_networks_get_figures_and_reasons),
        cmocka_unit_test(flags_come_before_the_citys_limits),
        cmocka_unit_test(notes_go_to_standard_error),
        cmocka_unit_test(faulty_files_are_named_with_line_and_cause),
        cmocka_unit_test(missing_files_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
