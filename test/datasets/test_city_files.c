#include <stdlib.h>
#include <string.h>

#include "datasets/formats/city_files.h"
#include "datasets/formats/limits.h"
#include "datasets/synthetic/generate.h"
#include "test/support/program.h"
#include "test/support/town.h"

#define TIMES "0 3 Inf\n\n3\t0\t1.5\n\nInf 1.5 0\n"
#define TRIPS "0 5 7\n1 0 0\n0 2 0\n"

static City *read_ok(const char *path, CityInfo *info, Notes *notes) {
    Error error = {0};
    City *city = city_read(path, info, notes, &error);
    assert_ok(city, &error);
    return city;
}

static void assert_refused(const char *path, const char *message) {
    Error error = {0};
    assert_null(city_read(path, NULL, NULL, &error));
    assert_int_equal(error.kind, ERROR_INPUT);
    assert_contains(error.message, message);
}

static void assert_limits(Limits limits, int routes, int min_stops, int max_stops) {
    assert_int_equal(limits.routes, routes);
    assert_int_equal(limits.min_stops, min_stops);
    assert_int_equal(limits.max_stops, max_stops);
}

static void a_clean_city_is_read_without_remarks(void **state) {
    Notes notes = {0};
    CityInfo info;
    City *city = read_ok(town_with(NULL, NULL), &info, &notes);
    assert_int_equal(notes.count, 0);
    assert_int_equal(city->stops, 5);
    assert_int_equal(city->link[city_at(city, 2, 1)], 2500000);
    assert_close(city->demand[city_at(city, 0, 3)], 30, 0);
    assert_close(city->demand[city_at(city, 3, 0)], 0, 0);
    assert_true(city->terminal[0] && !city->terminal[1]);
    assert_close(city->positions[1].x, 13.42, 0);
    assert_close(city->positions[1].y, 52.52, 0);
    assert_limits(info.limits, 0, 0, 0);
    city_free(city);
}

static void oddities_are_mended_and_noted(void **state) {
    const char *town = town_with("links.csv", TOWN_LINKS "1,2,4\n2,1,7\n3,2,1\n4,3,6\n4,4,1\n");
    put_file(town, "demand.csv", TOWN_DEMAND "2,2,9\n1,5,0\n");
    Notes notes = {0};
    City *city = read_ok(town, NULL, &notes);
    assert_int_equal(city->link[city_at(city, 0, 1)], 7000000);
    assert_int_equal(city->link[city_at(city, 2, 1)], 2500000);
    assert_close(city->total_demand, 100, 0);
    assert_int_equal(notes.count, 3);
    assert_contains(notes.lines[0], "links.csv:9: dropped a link from a stop to itself");
    assert_contains(notes.lines[1], "links.csv:6: the two directions");
    assert_contains(notes.lines[1], "slower time (and 1 more");
    assert_contains(notes.lines[2], "demand.csv:5: dropped demand");
    notes_free(&notes);
    city_free(city);
}

static const char *pair_of_stops(const char *nodes) {
    const char *town = town_with("nodes.csv", nodes);
    put_file(town, "links.csv", "from,to,travel_time\n0,70,1\n");
    put_file(town, "demand.csv", "from,to,demand\n70,0,1\n");
    return town;
}

static void the_kind_of_positions_is_inferred_or_stated(void **state) {
    static const struct {
        const char *nodes, *json;
        PositionKind kind;
    } cases[] = {
        {"id\n0\n70\n", "{}", POSITIONS_NONE},
        {"id,lat,lon\n0,1.5,2.5\n70,,\n", "{}", POSITIONS_NONE},
        {"id,lat,lon\n0,-30.8,-55.6\n70,-30.9,-55.5\n", "{}", POSITIONS_GEOGRAPHIC},
        {"id,lat,lon\n0,13,14\n70,12,16\n", "{}", POSITIONS_PLANE},
        {"id,lat,lon\n0,1.5,2.5\n70,30.5,2.5\n", "{}", POSITIONS_PLANE},
        {"id,x,y\n0,1.5,2.5\n70,1.6,2.5\n", "{}", POSITIONS_PLANE},
        {"id,lat,lon\n0,13,14\n70,12,16\n", "{\"positions\":\"geographic\"}", POSITIONS_GEOGRAPHIC},
        {"id,lat,lon\n0,1.5,2.5\n70,1.6,2.5\n", "{\"positions\":\"plane\"}", POSITIONS_PLANE},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const char *town = pair_of_stops(cases[i].nodes);
        put_file(town, "city.json", cases[i].json);
        City *city = read_ok(town, NULL, NULL);
        assert_int_equal(city->position_kind, cases[i].kind);
        assert_true(city->terminal[0] && city->terminal[1]);
        assert_close(city->demand[city_at(city, 1, 0)], 1, 0);
        city_free(city);
    }
    const char *town = pair_of_stops("id,lat,lon\n0,1,1\n70,95,1\n");
    put_file(town, "city.json", "{\"positions\":\"geographic\"}");
    assert_refused(town, "stop '70' has latitude 95");
}

static void mumfords_layout_is_named_by_folder_or_prefix(void **state) {
    scratch_file("m/MUMFORD0TravelTimes.txt", TIMES);
    scratch_file("m/MUMFORD0Demand.txt", TRIPS);
    scratch_file("m/MUMFORD0Coords.txt", "3\n1 2\n3 4\n5 6.5\n");
    const char *names[] = {scratch_path("m"), scratch_path("m/"), scratch_path("m/Mumford0")};
    for (int i = 0; i < COUNT_OF(names); i++) {
        CityInfo info;
        City *city = read_ok(names[i], &info, NULL);
        assert_int_equal(city->drive[city_at(city, 0, 2)], 4500000);
        assert_close(city->demand[city_at(city, 2, 1)], 2, 0);
        assert_int_equal(city->position_kind, POSITIONS_PLANE);
        assert_close(city->positions[2].y, 6.5, 0);
        assert_limits(info.limits, 12, 2, 15);
        city_free(city);
    }
    scratch_file("m/OtherTravelTimes.txt", TIMES);
    assert_refused(scratch_path("m"), "name the city by its files' prefix");
    assert_refused(scratch_path("m/Other"), "OtherDemand.txt");
}

static void faulty_matrices_are_refused(void **state) {
    static const char *const faults[][3] = {
        {"0 3 Inf\n3 0\nInf 1 0\n", TRIPS, "Times.txt:2: the row has 2 numbers, not 3"},
        {"0 3 Inf\n3 0 1\n", TRIPS, "Times.txt: there are 2 rows for 3 stops"},
        {"0 3 0\n3 0 1\n0 1 0\n", TRIPS, "Times.txt:1: the travel time from 1 to 3 is 0"},
        {"0 x Inf\n3 0 1\nInf 1 0\n", TRIPS, "Times.txt:1: the travel time 'x'"},
        {TIMES, TRIPS "1 1 1\n", "Demand.txt:4: there are more rows"},
        {TIMES, "0 5 7\n1 0 Inf\n0 2 0\n", "Demand.txt:2: the demand 'Inf'"},
    };
    for (int i = 0; i < COUNT_OF(faults); i++) {
        scratch_file("bad/XTravelTimes.txt", faults[i][0]);
        scratch_file("bad/XDemand.txt", faults[i][1]);
        assert_refused(scratch_path("bad"), faults[i][2]);
    }
}

static void city_json_comes_before_the_literature(void **state) {
    CityInfo info;
    Notes notes = {0};
    const char *json = "{\"name\": \"Mandl\", \"routes\": 4, \"maxstops\": 3}";
    city_free(read_ok(town_with("city.json", json), &info, &notes));
    assert_limits(info.limits, 4, 2, 8);
    assert_int_equal(notes.count, 1);
    assert_contains(notes.lines[0], "unknown key \"maxstops\"");
    notes_free(&notes);
    assert_limits(benchmark_limits("mumford3"), 60, 12, 25);
    assert_limits(benchmark_limits("mumford30"), 0, 0, 0);
}

static void default_limits_fit_the_known_ones(void **state) {
    City *city = generate_city(CITY_4GRID, 20, (Rng){0}, &(Error){0});
    assert_limits(limits_with_defaults((Limits){0}, city), 10, 2, 12);
    assert_limits(limits_with_defaults((Limits){.routes = 2}, city), 2, 2, 20);
    assert_limits(limits_with_defaults((Limits){.min_stops = 15}, city), 6, 15, 20);
    assert_limits(limits_with_defaults((Limits){.max_stops = 3}, city), 19, 2, 3);
    city_free(city);
}

static void assert_round_trip(const City *city) {
    Error error = {0};
    CityInfo written = {.name = "Zürich \"Nord\"", .limits = {3, 0, 9}}, info;
    assert_ok(city_write(city, &written, scratch_path("copy"), &error), &error);
    City *copy = read_ok(scratch_path("copy"), &info, NULL);
    size_t stops = (size_t)city->stops;
    assert_string_equal(info.name, written.name);
    assert_limits(info.limits, 3, 0, 9);
    assert_int_equal(copy->stops, city->stops);
    assert_int_equal(copy->position_kind, city->position_kind);
    assert_memory_equal(copy->positions, city->positions, stops * sizeof(Point));
    assert_memory_equal(copy->terminal, city->terminal, stops * sizeof(bool));
    assert_memory_equal(copy->link, city->link, stops * stops * sizeof(Ticks));
    assert_memory_equal(copy->demand, city->demand, stops * stops * sizeof(double));
    char a[16], b[16];
    for (int stop = 0; stop < city->stops; stop++)
        assert_string_equal(city_stop_id(copy, stop, a), city_stop_id(city, stop, b));
    city_free(copy);
}

static void written_cities_read_back_exactly(void **state) {
    for (int kind = 0; kind < CITY_KINDS; kind++) {
        City *city = generate_city((CityKind)kind, 30, (Rng){.seed = 1}, &(Error){0});
        assert_round_trip(city);
        city_free(city);
    }
    static const char *const ids[] = {"007", "1,5", "the \"Bull\"", "Süd; Ost", "|"};
    City *city =
        read_ok(town_with("nodes.csv", "id,terminal\n1,1\n2,0\n3,1\n4,1\n5,1\n"), NULL, NULL);
    for (int stop = 0; stop < city->stops; stop++) {
        free(city->ids[stop]);
        city->ids[stop] = strdup(ids[stop]);
    }
    city->demand[city_at(city, 1, 2)] = 1.234;
    city->demand[city_at(city, 2, 1)] = 1.0 / 3;
    assert_round_trip(city);
    city_free(city);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_clean_city_is_read_without_remarks),
        cmocka_unit_test(oddities_are_mended_and_noted),
        cmocka_unit_test(the_kind_of_positions_is_inferred_or_stated),
        cmocka_unit_test(mumfords_layout_is_named_by_folder_or_prefix),
        cmocka_unit_test(faulty_matrices_are_refused),
        cmocka_unit_test(city_json_comes_before_the_literature),
        cmocka_unit_test(default_limits_fit_the_known_ones),
        cmocka_unit_test(written_cities_read_back_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
