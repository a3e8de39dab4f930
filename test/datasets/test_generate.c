#include <math.h>
#include <stdlib.h>

#include "datasets/synthetic/generate.h"
#include "datasets/synthetic/packed_city.h"
#include "test/support/testing.h"

static City *generated(CityKind kind, int stops, uint64_t seed) {
    Error error;
    City *city = generate_city(kind, stops, (Rng){.seed = seed}, &error);
    assert_ok(city, &error);
    assert_int_equal(city->stops, stops);
    return city;
}

static double distance(const City *city, int a, int b) {
    Point p = city->positions[a], q = city->positions[b];
    return hypot(p.x - q.x, p.y - q.y);
}

static bool linked(const City *city, int a, int b) {
    return city->link[city_at(city, a, b)] != NO_WAY;
}

static int link_count(const City *city) {
    return city->first_neighbour[city->stops] / 2;
}

static void check_city(const City *city) {
    for (int a = 0; a < city->stops; a++) {
        Point at = city->positions[a];
        assert_true(at.x >= 0 && at.x <= 30000 && at.y >= 0 && at.y <= 30000);
        assert_true(city->demand[city_at(city, a, a)] == 0);
        for (int b = 0; b < a; b++) {
            size_t pair = city_at(city, a, b);
            assert_true(city->drive[pair] > 0);
            assert_true(city->demand[pair] >= 60 && city->demand[pair] <= 800);
            assert_true(city->demand[pair] == city->demand[city_at(city, b, a)]);
            if (linked(city, a, b))
                assert_close(60 * to_minutes(city->link[pair]), distance(city, a, b) / 15, 1e-4);
        }
    }
}

static void every_kind_works_at_every_small_size(void **state) {
    for (CityKind kind = 0; kind < CITY_KINDS; kind++) {
        for (int stops = MIN_GENERATED_STOPS; stops <= 70; stops++) {
            City *city = generated(kind, stops, (uint64_t)stops);
            check_city(city);
            city_free(city);
        }
    }
}

/* Packed cities, since it is the shortest paths that would take the time. */
static void large_cities_are_connected_too(void **state) {
    const int sizes[] = {211, 1009, 2000};
    for (CityKind kind = 0; kind < CITY_KINDS; kind++) {
        for (int i = 0; i < COUNT_OF(sizes); i++) {
            uint16_t *words = NEW(uint16_t, packed_city_words(sizes[i]));
            PackedCity packed = packed_city_view(words, sizes[i]);
            Error error;
            assert_ok(packed_city_generate(packed, kind, (Rng){.seed = 1}, &error), &error);
            assert_null(packed_city_flaw(packed));
            free(words);
        }
    }
}

static void grids_keep_seven_in_ten_links_between_neighbours(void **state) {
    enum { SIDE = 25, STEP_METRES = 30000 / (SIDE - 1) };
    for (int diagonals = 0; diagonals < 2; diagonals++) {
        City *city = generated(diagonals ? CITY_8GRID : CITY_4GRID, SIDE * SIDE, 1);
        check_city(city);
        int full = 2 * SIDE * (SIDE - 1) + diagonals * 2 * (SIDE - 1) * (SIDE - 1);
        assert_close((double)link_count(city) / full, 0.7, 0.04);
        assert_close(900 * to_minutes(city->longest_link), STEP_METRES * sqrt(1 + diagonals), 0.01);
        city_free(city);
    }
}

static bool among_four_nearest(const City *city, int stop, int other) {
    int nearer = 0;
    for (int third = 0; third < city->stops; third++)
        nearer += third != stop && distance(city, stop, third) < distance(city, stop, other);
    return nearer < 4;
}

static void links_join_nearest_neighbours(void **state) {
    int links = 0, eligible = 0;
    for (uint64_t seed = 0; seed < 50; seed++) {
        City *city = generated(CITY_4NN, 20, seed);
        for (int a = 0; a < city->stops; a++) {
            for (int b = 0; b < a; b++) {
                bool near = among_four_nearest(city, a, b) || among_four_nearest(city, b, a);
                assert_true(near || !linked(city, a, b));
                eligible += near;
            }
        }
        links += link_count(city);
        city_free(city);
    }
    assert_close((double)links / eligible, 0.7, 0.04);
}

static double side_of(Point a, Point b, Point c) {
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

static void check_nothing_crosses(const City *city, int a, int b) {
    const Point *at = city->positions;
    for (int c = 0; c < city->stops; c++)
        for (int d = 0; d < c; d++)
            if (linked(city, c, d))
                assert_false(side_of(at[a], at[b], at[c]) * side_of(at[a], at[b], at[d]) < 0 &&
                             side_of(at[c], at[d], at[a]) * side_of(at[c], at[d], at[b]) < 0);
}

static void voronoi_streets_meet_in_threes_and_never_cross(void **state) {
    City *city = generated(CITY_VORONOI, 150, 1);
    assert_in_range(link_count(city), 190, 225);
    for (int a = 0; a < city->stops; a++) {
        assert_in_range(city->first_neighbour[a + 1] - city->first_neighbour[a], 1, 3);
        for (int b = 0; b < a; b++)
            if (linked(city, a, b))
                check_nothing_crosses(city, a, b);
    }
    city_free(city);
}

/* Is there a way between the two on which every link is shorter than `limit`? */
static bool reaches(const City *city, int from, int to, double limit, bool *seen) {
    seen[from] = true;
    for (int next = 0; next < city->stops; next++)
        if (!seen[next] && linked(city, from, next) && distance(city, from, next) < limit)
            reaches(city, next, to, limit, seen);
    return seen[to];
}

static void the_tree_is_minimal_and_the_other_links_are_the_shortest(void **state) {
    const int stops_and_links[][2] = {{4, 3}, {12, 11}, {13, 13}, {20, 38}, {60, 182}};
    for (int i = 0; i < COUNT_OF(stops_and_links); i++) {
        City *city = generated(CITY_MST, stops_and_links[i][0], 1);
        assert_int_equal(link_count(city), stops_and_links[i][1]);
        double longest_extra = 0, shortest_missing = INFINITY;
        for (int a = 0; a < city->stops; a++) {
            for (int b = 0; b < a; b++) {
                double length = distance(city, a, b);
                bool in_tree = !reaches(city, a, b, length, (bool[60]){false});
                if (in_tree)
                    assert_true(linked(city, a, b));
                else if (linked(city, a, b))
                    longest_extra = fmax(longest_extra, length);
                else
                    shortest_missing = fmin(shortest_missing, length);
            }
        }
        assert_true(longest_extra <= shortest_missing);
        city_free(city);
    }
}

static void the_seed_decides_the_city(void **state) {
    size_t bytes = 20 * 20 * sizeof(Ticks);
    for (CityKind kind = 0; kind < CITY_KINDS; kind++) {
        City *first = generated(kind, 20, 1), *again = generated(kind, 20, 1);
        City *other = generated(kind, 20, 2);
        assert_memory_equal(first->link, again->link, bytes);
        assert_memory_not_equal(first->link, other->link, bytes);
        city_free(first);
        city_free(again);
        city_free(other);
    }
}

static void sizes_out_of_range_are_refused(void **state) {
    Error error;
    assert_null(generate_city(CITY_4NN, MIN_GENERATED_STOPS - 1, (Rng){0}, &error));
    assert_null(generate_city(CITY_MST, MAX_CITY_STOPS + 1, (Rng){0}, &error));
    assert_int_equal(error.kind, ERROR_INPUT);
    assert_contains(error.message, "`stops`");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_works_at_every_small_size),
        cmocka_unit_test(large_cities_are_connected_too),
        cmocka_unit_test(grids_keep_seven_in_ten_links_between_neighbours),
        cmocka_unit_test(links_join_nearest_neighbours),
        cmocka_unit_test(voronoi_streets_meet_in_threes_and_never_cross),
        cmocka_unit_test(the_tree_is_minimal_and_the_other_links_are_the_shortest),
        cmocka_unit_test(the_seed_decides_the_city),
        cmocka_unit_test(sizes_out_of_range_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
