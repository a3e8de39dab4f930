/* The networks in bench/records/ are feasible, and score what the results page says of them. */
#include <stdio.h>
#include <string.h>

#include "datasets/formats/city_files.h"
#include "datasets/formats/route_file.h"
#include "test/support/program.h"
#include "transit/eval/score.h"

static const char *const CITIES[] = {"mandl1", "mumford0", "mumford1", "mumford2", "mumford3"};

static Outcome rescore(const char *name, const char *view) {
    char folder[64], path[64];
    snprintf(folder, sizeof folder, "benchmarks/%s", name);
    snprintf(path, sizeof path, "bench/records/%s_%s.txt", name, view);
    Error error;
    CityInfo info;
    Network network;
    City *city = city_read(data_path(folder), &info, NULL, &error);
    assert_ok(city && routes_read(&network, path, city, NULL, &error), &error);
    Score score = score_network(&(Problem){city, info.limits, .transfer = to_ticks(5)}, &network);
    assert_true(score.feasible);
    for (int a = 0; a < network.count; a++)
        for (int b = 0; b < a; b++)
            assert_false(routes_equal(&network.routes[a], &network.routes[b]));
    network_free(&network);
    city_free(city);
    return score.outcome;
}

static void check_row(const char *view) {
    char row[512];
    int length = snprintf(row, sizeof row, "| **Our best** |");
    for (int i = 0; i < COUNT_OF(CITIES); i++) {
        Outcome outcome = rescore(CITIES[i], view);
        bool passenger = strcmp(view, "passenger") == 0;
        length +=
            snprintf(row + length, sizeof row - (size_t)length, " **%.*f** |", passenger ? 3 : 0,
                     passenger ? outcome.trip_minutes : outcome.route_minutes);
    }
    assert_contains(file_text("docs/results.md"), row);
}

static void the_quickest_networks_are_as_published(void **state) {
    check_row("passenger");
}

static void the_cheapest_networks_are_as_published(void **state) {
    check_row("operator");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_quickest_networks_are_as_published),
        cmocka_unit_test(the_cheapest_networks_are_as_published),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
