#include "test/support/cities.h"
#include "test/support/testing.h"

static void check_routes(const Network *network, const char *text) {
    Network expected = network_of(text);
    assert_int_equal(network->count, expected.count);
    for (int r = 0; r < expected.count; r++) {
        const Route *route = &network->routes[r], *wanted = &expected.routes[r];
        assert_int_equal(route->length, wanted->length);
        assert_int_equal(route->one_way, wanted->one_way);
        assert_memory_equal(route->stops, wanted->stops, (size_t)route->length * sizeof(Stop));
    }
    network_free(&expected);
}

static void a_copy_shares_nothing(void **state) {
    Network original = network_of("0-1-2 3>4 5-6-7-8"), copy = network_new(3, 4);
    network_copy(&copy, &original);
    for (int r = 0; r < original.count; r++)
        route_reverse(&original.routes[r]);
    check_routes(&original, "2-1-0 4>3 8-7-6-5");
    network_free(&original);
    check_routes(&copy, "0-1-2 3>4 5-6-7-8");
    network_free(&copy);
    network_free(&copy);
}

static void a_removed_route_makes_room_for_a_new_one(void **state) {
    Network network = network_of("0>1>2 3-4 5-6-7");
    network_remove(&network, 0);
    check_routes(&network, "5-6-7 3-4");
    Route *route = network_add(&network);
    route->stops[route->length++] = 8;
    route->stops[route->length++] = 9;
    check_routes(&network, "5-6-7 3-4 8-9");
    assert_true(route_visits(route, 9));
    assert_false(route_visits(route, 2));
    network_remove(&network, 2);
    check_routes(&network, "5-6-7 3-4");
    network_free(&network);
}

static uint64_t hash_of(const char *text) {
    Network network = network_of(text);
    uint64_t hash = network_hash(&network);
    network_free(&network);
    return hash;
}

static void the_hash_ignores_only_order_and_direction(void **state) {
    assert_int_equal(hash_of("0-1-2 3-4 5>6"), hash_of("5>6 4-3 2-1-0"));
    const char *distinct[] = {"",        "0-1",     "0>1",       "1>0",       "0-1 0-1",  "2-3 2-3",
                              "0-1 2-3", "0-3 2-1", "0-1-2 3-4", "0-1 2-3-4", "1-0-2 3-4"};
    for (int i = 0; i < COUNT_OF(distinct); i++)
        for (int j = 0; j < i; j++)
            assert_int_not_equal(hash_of(distinct[i]), hash_of(distinct[j]));
}

static void route_time_follows_links_and_drives_past_skipped_stops(void **state) {
    City *city = line_city(5, 1.5);
    city_add_link(city, 0, 2, to_ticks(10));
    finished(city);
    Network network = network_of("0-2-3 0-3 1>2>3");
    assert_int_equal(route_ticks(&network.routes[0], city), to_ticks(11.5));
    assert_int_equal(route_ticks(&network.routes[1], city), to_ticks(4.5));
    assert_close(network_route_minutes(&network, city), 11.5 + 4.5 + 3.0 / 2, 0);
    network_free(&network);
    city_free(city);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_copy_shares_nothing),
        cmocka_unit_test(a_removed_route_makes_room_for_a_new_one),
        cmocka_unit_test(the_hash_ignores_only_order_and_direction),
        cmocka_unit_test(route_time_follows_links_and_drives_past_skipped_stops),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
