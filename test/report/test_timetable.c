#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "report/timetable.h"
#include "test/support/cities.h"
#include "test/support/services.h"
#include "test/support/testing.h"

static const Perception USUAL = {1, 2, 5};

/* Stops in a row, 7 minutes apart, with trips only from `from` to the last. */
static City *street(int stops, int from) {
    City *city = line_city(stops, 7);
    memset(city->demand, 0, (size_t)stops * stops * sizeof(double));
    city->demand[city_at(city, from, stops - 1)] = 10;
    return finished(city);
}

static Offsets *offsets_of(City *city, Pattern *patterns, int count) {
    Offsets *offsets = timetable_offsets(city, &(Service){count, count, patterns}, USUAL, 0);
    city_free(city);
    return offsets;
}

static double minutes_after(int first, int second, double period) {
    return fmod(fmod((second - first) / 60.0, period) + period, period);
}

static void lines_on_one_street_are_evenly_spaced(void **state) {
    Stop stops[] = {0, 1, 2, 3};
    Pattern lines[3];
    for (int p = 0; p < 3; p++)
        lines[p] = (Pattern){"line", NULL, 30, {4 - p, true, .stops = stops + p}, NULL};
    Offsets *offsets = offsets_of(street(4, 2), lines, 3);
    for (int p = 0; p < 3; p++) { /* each comes to stop 2 after its own drive */
        int q = (p + 1) % 3;
        double gap = minutes_after(offsets[p].seconds[0] + 420 * (2 - p),
                                   offsets[q].seconds[0] + 420 * (2 - q), 30);
        assert_close(fmin(gap, 30 - gap), 10, 0.5);
    }
    free(offsets);
}

/* Whichever line comes first in the file, and also after a walk. */
static void a_connection_leaves_just_after_its_feeder(void **state) {
    for (int trial = 0; trial < 4; trial++) {
        int feeder = trial % 2, walks = trial / 2;
        City *city = street(4, 0);
        city->walk_count = walks;
        city->walks = NEW(Walk, 1);
        city->walks[0] = (Walk){1, 2, 4};
        Stop stops[] = {0, 1, 2, 3};
        Pattern lines[2];
        lines[feeder] = (Pattern){"feeder", NULL, 60, {2, true, .stops = stops}, NULL};
        lines[!feeder] =
            (Pattern){"trunk", NULL, 20, {3 - walks, true, .stops = stops + 1 + walks}, NULL};
        Offsets *offsets = offsets_of(city, lines, 2);
        double gap =
            minutes_after(offsets[feeder].seconds[0] + 420, offsets[!feeder].seconds[0], 20);
        assert_close(gap, walks ? 5.3 : 2.3, 0.3);
        free(offsets);
    }
}

static void whole_buses_can_run_every_timetable(void **state) {
    for (int seed = 0; seed < 4; seed++) {
        Rng rng = {.seed = (uint64_t)seed};
        City *city = random_city(15, to_ticks(0.25), &rng);
        add_random_walks(city, 10, 0.25, &rng);
        Service service = random_service(city, 6, 0.25, &rng);
        Offsets *offsets = timetable_offsets(city, &service, USUAL, 4);
        for (int p = 0; p < service.count; p++) {
            const Pattern *pattern = &service.patterns[p];
            int out = offsets[p].seconds[0], back = offsets[p].seconds[1];
            assert_in_range(out, 0, 60 * pattern->headway - 1);
            if (pattern->route.one_way || !pattern_is_bus(pattern))
                continue;
            int turn = (int)lround(60 * (pattern_minutes(pattern, city) + 4));
            double cycle = 2 * turn / 60.0 + minutes_after(out + turn, back, pattern->headway) +
                           minutes_after(back + turn, out, pattern->headway);
            assert_close(cycle / pattern->headway, whole_buses(pattern_buses(pattern, city, 4)),
                         1e-9);
        }
        free(offsets);
        service_free(&service);
        city_free(city);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_on_one_street_are_evenly_spaced),
        cmocka_unit_test(a_connection_leaves_just_after_its_feeder),
        cmocka_unit_test(whole_buses_can_run_every_timetable),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
