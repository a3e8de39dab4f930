#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "test/support/cities.h"
#include "test/support/testing.h"
#include "transit/model/paths.h"

static void check_against_floyd_warshall(const City *city) {
    int n = city->stops;
    Ticks(*best)[n] = allocate((size_t)n, sizeof *best), longest = 0;
    memcpy(best, city->link, (size_t)n * sizeof *best);
    for (int via = 0; via < n; via++) {
        best[via][via] = 0;
        for (int a = 0; a < n; a++)
            for (int b = 0; best[a][via] != NO_WAY && b < n; b++)
                if (best[via][b] != NO_WAY &&
                    (best[a][b] == NO_WAY || best[a][via] + best[via][b] < best[a][b]))
                    best[a][b] = best[a][via] + best[via][b];
    }
    assert_memory_equal(city->drive, best, (size_t)n * sizeof *best);
    for (int at = 0; at < n * n; at++)
        longest = city->drive[at] > longest ? city->drive[at] : longest;
    assert_int_equal(city->longest_drive, longest);
    free(best);
}

/* Dropping either end leaves the chosen path; by induction, so does taking any part. */
static void check_path(const City *city, int from, int to) {
    Stop path[MAX_CITY_STOPS], other[MAX_CITY_STOPS];
    int length = city_path(city, from, to, path);
    assert_true(length > 0 && path[0] == from && path[length - 1] == to);
    Ticks ticks = 0;
    for (int i = 1; i < length; i++) {
        assert_true(city->link[city_at(city, path[i - 1], path[i])] != NO_WAY);
        ticks += city->link[city_at(city, path[i - 1], path[i])];
    }
    assert_int_equal(ticks, city->drive[city_at(city, from, to)]);
    assert_int_equal(city_path(city, to, from, other), length);
    for (int i = 0; i < length; i++)
        assert_int_equal(other[i], path[length - 1 - i]);
    for (int first = 0; length > 1 && first < 2; first++) {
        assert_int_equal(city_path(city, path[first], path[first + length - 2], other), length - 1);
        assert_memory_equal(other, path + first, (size_t)(length - 1) * sizeof(Stop));
    }
}

static void paths_are_shortest_symmetric_and_nested(void **state) {
    const Ticks units[] = {1, 5000000, 10000000};
    for (int trial = 0; trial < 60; trial++) {
        Rng rng = {.seed = 2, .stream = (uint64_t)trial};
        City *city = random_city(trial == 1 ? 320 : 2 + trial, units[trial % 3], &rng);
        /* Links that take no time, and even cycles of them, make the most ties of all. */
        for (int i = 0; trial >= 30 && i < trial / 2; i++)
            city_add_link(city, rng_below(&rng, trial / 2), rng_below(&rng, trial / 2), 0);
        check_against_floyd_warshall(finished(city));
        for (int from = 0; from < city->stops; from++)
            for (int to = 0; to < city->stops; to++)
                check_path(city, from, to);
        city_free(city);
    }
}

static void a_hierarchy_finds_the_same_paths(void **state) {
    const Ticks units[] = {1, 5000000, 10000000};
    for (int trial = 0; trial < 63; trial++) {
        Rng rng = {.seed = 3, .stream = (uint64_t)trial};
        int stops = trial < 60 ? 4 + trial : 400;
        City *city = random_city(stops, units[trial % 3], &rng);
        /* Far links leave a core that cannot be contracted, and too many of them spoil it. */
        for (int i = 0; i < (trial < 60 ? trial / 2 : 2000 * (trial - 60)); i++)
            city_add_link(city, rng_below(&rng, stops), rng_below(&rng, stops),
                          trial < 60 ? 0 : 1 + rng_below(&rng, 10000000));
        for (int other = 0; trial % 4 == 3 && other < stops; other++) {
            city->link[city_at(city, 0, other)] = city->link[city_at(city, other, 0)] = NO_WAY;
            city->demand[city_at(city, 0, other)] = city->demand[city_at(city, other, 0)] = 0;
        }
        city_finish(city, &(Error){0}); /* which finds the paths even if it refuses the demand */
        size_t size = city_at(city, stops, 0);
        City plain = *city;
        plain.drive = NEW(Ticks, size);
        plain.before = NEW(Stop, size);
        plain.path_stops = NEW(int16_t, size);
        city_find_paths_by(&plain, false);
        city_find_paths_by(city, true);
        assert_memory_equal(city->drive, plain.drive, size * sizeof(Ticks));
        assert_memory_equal(city->before, plain.before, size * sizeof(Stop));
        assert_memory_equal(city->path_stops, plain.path_stops, size * sizeof(int16_t));
        free(plain.drive);
        free(plain.before);
        free(plain.path_stops);
        city_free(city);
    }
}

/* A triangle whose third side is slower than going round, and a stop on no street. */
static City *small_city(void) {
    City *city = city_new(4);
    city_add_link(city, 0, 1, to_ticks(1.5));
    city_add_link(city, 1, 2, to_ticks(2.5));
    city_add_link(city, 2, 0, to_ticks(6));
    city->demand[city_at(city, 0, 1)] = 3;
    city->demand[city_at(city, 2, 0)] = 1;
    return city;
}

/* From 0 to 3 it is 4 minutes by a direct link, through 1, and through 2. */
static void ties_go_to_more_stops_and_then_to_busier_ones(void **state) {
    for (int busy = 1; busy <= 2; busy++) {
        City *city = city_new(4);
        city_add_link(city, 0, 3, to_ticks(4));
        for (int middle = 1; middle <= 2; middle++) {
            city_add_link(city, 0, middle, to_ticks(2));
            city_add_link(city, middle, 3, to_ticks(2));
            city->demand[city_at(city, 0, middle)] = middle == busy ? 11 : 10;
        }
        Stop path[4];
        assert_int_equal(city_path(finished(city), 0, 3, path), 3);
        assert_int_equal(path[1], busy);
        city_free(city);
    }
}

static void a_small_city_is_summed_up(void **state) {
    City *city = finished(small_city());
    assert_memory_equal(city->first_neighbour, ((int[]){0, 2, 4, 6, 6}), 5 * sizeof(int));
    assert_memory_equal(city->neighbours, ((Stop[]){1, 2, 0, 2, 0, 1}), 6 * sizeof(Stop));
    assert_int_equal(city->longest_drive, to_ticks(4));
    assert_int_equal(city->longest_link, to_ticks(6));
    assert_int_equal(city->link_gcd, to_ticks(0.5));
    assert_int_equal(city->demand_pairs, 2);
    assert_close(city->total_demand, 4, 0);
    assert_close(city->mean_drive_minutes, (3 * 1.5 + 4) / 4, 1e-12);
    assert_true(city->drive[city_at(city, 0, 3)] == NO_WAY);
    assert_int_equal(city->before[city_at(city, 0, 3)], -1);
    assert_int_equal(city_path(city, 3, 0, (Stop[4]){0}), 0);
    assert_string_equal(city_stop_id(city, 3, (char[16]){0}), "4");
    assert_true(isfinite(city->metres[3].x) && isfinite(city->metres[3].y));
    city_free(city);
}

static void check_refused(City *city, const char *message) {
    Error error;
    assert_false(city_finish(city, &error));
    assert_int_equal(error.kind, ERROR_INPUT);
    assert_contains(error.message, message);
    city_free(city);
}

static void unusable_cities_are_refused(void **state) {
    check_refused(city_new(3), "no demand");

    City *city = small_city();
    city->ids = NEW(char *, 4);
    for (int stop = 0; stop < 4; stop++)
        city->ids[stop] = format_text("%c", 'A' + stop);
    city->demand[city_at(city, 1, 3)] = 1;
    check_refused(city, "from stop B to stop D");

    city = small_city();
    city_add_link(city, 0, 1, 0);
    city_add_link(city, 1, 2, 0);
    check_refused(city, "takes no time");

    city = small_city();
    city->demand[city_at(city, 1, 0)] = 1e308;
    check_refused(city, "too large");
}

static double metres_apart(const City *city, int a, int b) {
    return hypot(city->metres[a].x - city->metres[b].x, city->metres[a].y - city->metres[b].y);
}

/* Stops on a plane in metres, with a straight street between every two. */
static City *open_plain(int stops) {
    Rng rng = {.seed = 3};
    City *city = city_new(stops);
    Point *at = city->positions;
    for (int a = 0; a < stops; a++) {
        at[a].x = rng_between(&rng, -6000, 6000);
        at[a].y = rng_between(&rng, -2000, 2000);
        for (int b = 0; b < a; b++)
            city_add_link(city, a, b, to_ticks(hypot(at[a].x - at[b].x, at[a].y - at[b].y) / 900));
    }
    city->demand[1] = 1;
    return city;
}

static void check_layout_matches_drives(City *city, double tolerance) {
    Point sum = {0, 0};
    finished(city);
    for (int a = 0; a < city->stops; a++) {
        sum = (Point){sum.x + city->metres[a].x, sum.y + city->metres[a].y};
        for (int b = 0; b < a; b++)
            assert_close(metres_apart(city, a, b),
                         900 * to_minutes(city->drive[city_at(city, a, b)]), tolerance);
    }
    assert_close(hypot(sum.x, sum.y), 0, 1e-3);
    city_free(city);
}

static void plane_positions_may_be_in_any_unit(void **state) {
    City *city = open_plain(12);
    city->position_kind = POSITIONS_PLANE;
    for (Point *at = city->positions; at < city->positions + city->stops; at++)
        *at = (Point){at->x / 1609 + 40, at->y / 1609 - 7};
    check_layout_matches_drives(city, 0.01);
}

static void degrees_are_projected_even_across_the_date_line(void **state) {
    City *city = open_plain(12);
    city->position_kind = POSITIONS_GEOGRAPHIC;
    /* At 60 degrees north, a degree of longitude is half as long as one of latitude. */
    for (Point *at = city->positions; at < city->positions + city->stops; at++)
        *at = (Point){remainder(180 + at->x / 55600, 360), 60 + at->y / 111200};
    check_layout_matches_drives(city, 5);
}

static void drives_stand_in_for_unusable_positions(void **state) {
    check_layout_matches_drives(open_plain(2), 0.01);
    check_layout_matches_drives(open_plain(30), 0.1);
    check_layout_matches_drives(open_plain(150), 600); /* more stops than pivots */

    City *city = line_city(9, 2);
    memset(city->positions, 0, 9 * sizeof(Point));
    check_layout_matches_drives(city, 0.1);

    city = line_city(9, 2);
    city->positions[4].y = NAN;
    check_layout_matches_drives(city, 0.1);
}

static void stops_may_share_a_position(void **state) {
    City *city = line_city(3, 2);
    city->positions[1] = city->positions[0];
    assert_close(metres_apart(finished(city), 0, 1), 0, 0);
    assert_close(metres_apart(city, 0, 2), 4 * 900, 1e-9);
    city_free(city);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paths_are_shortest_symmetric_and_nested),
        cmocka_unit_test(a_hierarchy_finds_the_same_paths),
        cmocka_unit_test(ties_go_to_more_stops_and_then_to_busier_ones),
        cmocka_unit_test(a_small_city_is_summed_up),
        cmocka_unit_test(unusable_cities_are_refused),
        cmocka_unit_test(plane_positions_may_be_in_any_unit),
        cmocka_unit_test(degrees_are_projected_even_across_the_date_line),
        cmocka_unit_test(drives_stand_in_for_unusable_positions),
        cmocka_unit_test(stops_may_share_a_position),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
