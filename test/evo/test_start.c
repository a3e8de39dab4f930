/* Users' routes, made fit for a search to start from. */
#include "evo/start.h"
#include "test/support/planning.h"
#include "test/support/services.h"

/* Stops 0 to 9 in a row, with links from 2 to 4 and from 0 to 9 too. */
static City *ring(void) {
    City *city = line_city(10, 1);
    city_add_link(city, 2, 4, to_ticks(3));
    city_add_link(city, 0, 9, to_ticks(20));
    return finished(city);
}

static void expect_simple(const City *city, const char *given, const char *expected) {
    Network routes = network_of(given), simple = network_of(expected),
            found = network_new(1, city->stops);
    simplify_route(routes.routes, city, network_add(&found));
    assert_false(found.routes->one_way);
    assert_same_routes(&found, &simple);
    network_free(&routes);
    network_free(&simple);
    network_free(&found);
}

static void a_route_becomes_its_longest_simple_stretch(void **state) {
    City *city = ring();
    expect_simple(city, "0>1>2", "0-1-2");
    expect_simple(city, "5-8", "5-6-7-8");
    expect_simple(city, "0>1>2>3>2>4>5>6", "0-1-2-4-5-6");
    expect_simple(city, "0>1>2>3>4>5>6>7>8>9>0", "0-1-2-3-4-5-6-7-8-9");
    city->terminal[0] = city->terminal[4] = false;
    expect_simple(city, "0>1>2>3>4", "1-2-3");
    city_free(city);
}

static void any_network_of_today_can_start_a_search(void **state) {
    for (uint64_t seed = 0; seed < 200; seed++) {
        Error error;
        Rng rng = {.seed = seed};
        City *city = random_city(15, to_ticks(1), &rng);
        for (int stop = 0; stop < city->stops; stop += 4)
            city->terminal[stop] = false;
        Service service = random_service(city, 8, 1, &rng);
        Network start = network_new(service.count, 32);
        for (int p = 0; p < service.count; p++)
            route_copy(network_add(&start), &service.patterns[p].route);
        Problem problem = {city, .limits = {5, 2, city->stops}};
        Adaptation done;
        assert_ok(adapt_start(&problem, &start, true, "today", &done, &error), &error);
        assert_in_range(start.count, 1, 5);
        assert_int_equal(done.dropped, service.count - start.count);
        problem.limits.routes = start.count;
        assert_legal_routes(&problem, &start);
        network_free(&start);
        service_free(&service);
        city_free(city);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_route_becomes_its_longest_simple_stretch),
        cmocka_unit_test(any_network_of_today_can_start_a_search),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
