#include "report/trips.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "report/values.h"

enum { HISTOGRAM_STEPS = 2000, DIGITS = 6 };
static const double NOTICEABLE_MINUTES = 1, MANY_MINUTES = 10;

/* Floats hold minutes to about seven digits, and a time on a boundary must not fall short of it. */
static const double NUDGE = 1e-3;

json_t *trips_histogram(const City *city, const float *minutes) {
    double step = pow(10, floor(log10(fmax(city->mean_drive_minutes, 1) / 10)));
    double trips[HISTOGRAM_STEPS] = {0};
    int used = 0;
    for (size_t at = 0; at < city_at(city, city->stops, 0); at++) {
        if (city->demand[at] <= 0 || isinf(minutes[at]))
            continue;
        double steps = minutes[at] / step + NUDGE;
        int bin = steps < HISTOGRAM_STEPS ? (int)steps : HISTOGRAM_STEPS - 1;
        trips[bin] += city->demand[at];
        used = max_int(used, bin + 1);
    }
    json_t *shares = json_array();
    for (int bin = 0; bin < used; bin++)
        json_push(shares, json_rounded(100 * trips[bin] / city->total_demand, DIGITS));
    return json_pack("{sf so}", "step", step, "shares", shares);
}

typedef struct {
    double trips, unserved;
    double served, minutes; /* sums over the trips that have a time */
} StopTally;

/* Tallies `minutes`, less `base` unless that is NULL, at both ends of each trip. */
static StopTally *tally_stops(const City *city, const float *minutes, const float *base) {
    StopTally *tallies = NEW(StopTally, city->stops);
    for (int from = 0; from < city->stops; from++) {
        for (int to = 0; to < city->stops; to++) {
            size_t at = city_at(city, from, to);
            double trips = city->demand[at], time = minutes[at] - (base ? base[at] : 0);
            for (int end = 0; end < 2 && trips > 0; end++) {
                StopTally *tally = &tallies[end ? to : from];
                tally->trips += trips;
                *(isfinite(time) ? &tally->served : &tally->unserved) += trips;
                tally->minutes += isfinite(time) ? trips * time : 0;
            }
        }
    }
    return tallies;
}

static json_t *mean_minutes(const StopTally *tallies, int stops) {
    json_t *means = json_array();
    for (const StopTally *tally = tallies; tally < tallies + stops; tally++)
        json_push(means, tally->served > 0 ? json_rounded(tally->minutes / tally->served, DIGITS)
                                           : json_null());
    return means;
}

json_t *trips_by_stop(const City *city, const float *minutes) {
    StopTally *tallies = tally_stops(city, minutes, NULL);
    json_t *trips = json_array(), *unserved = json_array();
    for (int stop = 0; stop < city->stops; stop++) {
        json_push(trips, json_rounded(tallies[stop].trips, DIGITS));
        json_push(unserved, json_rounded(tallies[stop].unserved, DIGITS));
    }
    json_t *object = json_pack("{so so so}", "trips", trips, "unserved", unserved, "minutes",
                               mean_minutes(tallies, city->stops));
    free(tallies);
    return object;
}

typedef enum { GAINED, QUICKER, SAME, SLOWER, LOST, NEVER, FATES } Fate;

static Fate fate_of(float before, float after) {
    if (isinf(before))
        return isinf(after) ? NEVER : GAINED;
    if (isinf(after))
        return LOST;
    if (fabsf(after - before) + NUDGE < NOTICEABLE_MINUTES)
        return SAME;
    return after < before ? QUICKER : SLOWER;
}

json_t *trips_compare(const City *city, const float *before, const float *after) {
    static const char *const names[FATES] = {"gained", "quicker", "same",
                                             "slower", "lost",    "never"};
    double trips[FATES] = {0};
    double much[FATES] = {0};
    for (size_t at = 0; at < city_at(city, city->stops, 0); at++) {
        Fate fate = fate_of(before[at], after[at]);
        trips[fate] += city->demand[at];
        much[fate] += fabsf(after[at] - before[at]) + NUDGE >= MANY_MINUTES ? city->demand[at] : 0;
    }
    json_t *shares = json_object();
    for (int fate = 0; fate < FATES; fate++)
        json_put(shares, names[fate], json_rounded(100 * trips[fate] / city->total_demand, DIGITS));
    json_put(shares, "much_quicker",
             json_rounded(100 * much[QUICKER] / city->total_demand, DIGITS));
    json_put(shares, "much_slower", json_rounded(100 * much[SLOWER] / city->total_demand, DIGITS));

    StopTally *tallies = tally_stops(city, after, before);
    json_t *object =
        json_pack("{so so}", "shares", shares, "minutes", mean_minutes(tallies, city->stops));
    free(tallies);
    return object;
}
