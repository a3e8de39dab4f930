#include "report/sensitivity.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "report/values.h"
#include "transit/eval/service_score.h"

static const double WAIT_WEIGHTS[] = {1, 1.5, 2.5}, WALK_WEIGHTS[] = {1, 2, 3};
static const double TRANSFER_PENALTIES[] = {0, 5, 15}, TRIP_LENGTHS[] = {0.75, 1.25};

/* A larger city is compared on a sample of its destinations, to keep a report to seconds. */
enum { MOST_STOPS_IN_FULL = 1500, SAMPLE = 384, NEWTON_STEPS = 8 };

static const char *const CHANGES[] = {"journey_change_percent", "perceived_change_percent"};
static const char *const RANGES[] = {"journey_change_range", "perceived_change_range"};

typedef struct {
    const Service *const *services;
    int count, sample;
    json_t *results;
} Study;

static void add_case(const Study *study, const City *city, Perception perception,
                     const char *assumption, double value) {
    JourneyModel *model = journey_model_new(
        city, perception, (JourneyOptions){.exact = true, .sample = study->sample});
    double first[2] = {0};
    for (int s = 0; s < study->count; s++) {
        ServiceScore score = service_score(model, study->services[s], (ScoringOptions){0});
        double means[] = {score.journey, score.perceived};
        service_score_free(&score);
        if (s == 0) {
            memcpy(first, means, sizeof first);
            continue;
        }
        json_t *row =
            json_pack("{ss so}", "assumption", assumption, "value", json_rounded(value, 3));
        for (int m = 0; m < COUNT_OF(means); m++)
            json_put(row, CHANGES[m],
                     json_rounded(means[m] > 0 ? 100 * (means[m] / first[m] - 1) : NAN, 8));
        json_push(json_object_get(json_array_get(study->results, (size_t)s - 1), "cases"), row);
    }
    journey_model_free(model);
}

/* Weights each trip by exp(rate x drive), keeping each stop's departures, which is what another
 * typical trip does to the gravity model. Returns the mean drive, and its derivative by the rate.
 */
static double tilt_demand(const City *city, double rate, double *demand, double *slope) {
    double minutes = 0, variance = 0;
    for (int from = 0; from < city->stops; from++) {
        size_t first = city_at(city, from, 0), end = city_at(city, from + 1, 0);
        double trips = 0, sums[3] = {0}; /* of the weights, and times the drive and its square */
        for (size_t at = first; at < end; at++) {
            double drive = to_minutes(city->drive[at]);
            demand[at] = city->demand[at] > 0
                             ? city->demand[at] * exp(fmin(fmax(rate * drive, -100), 100))
                             : 0;
            trips += city->demand[at];
            sums[0] += demand[at];
            sums[1] += demand[at] * drive;
            sums[2] += demand[at] * drive * drive;
        }
        if (sums[0] <= 0)
            continue;
        for (size_t at = first; at < end; at++)
            demand[at] *= trips / sums[0];
        double mean = sums[1] / sums[0];
        minutes += trips * mean;
        variance += trips * (sums[2] / sums[0] - mean * mean);
    }
    *slope = variance / city->total_demand;
    return minutes / city->total_demand;
}

/* A small city may have no trips long or short enough, so the case has the factor that it got. */
static void add_trip_length(const Study *study, const City *city, Perception perception,
                            double factor) {
    City other = *city;
    other.demand = NEW(double, city_at(city, city->stops, 0));
    double usual = city->mean_drive_minutes, rate = 0, slope;
    double mean = tilt_demand(city, rate, other.demand, &slope);
    for (int i = 0; i < NEWTON_STEPS && slope > 0 && fabs(mean / usual - factor) > 2e-4; i++) {
        rate += fmin(fmax((factor * usual - mean) / slope, -2 / usual), 2 / usual);
        mean = tilt_demand(city, rate, other.demand, &slope);
    }
    if (fabs(mean / usual - 1) > 0.01)
        add_case(study, &other, perception, "trip_length", mean / usual);
    free(other.demand);
}

static void add_ranges(json_t *result) {
    const json_t *cases = json_object_get(result, "cases");
    for (int m = 0; m < COUNT_OF(CHANGES); m++) {
        double least = INFINITY, most = -INFINITY;
        for (size_t i = 0; i < json_array_size(cases); i++) {
            const json_t *change = json_object_get(json_array_get(cases, i), CHANGES[m]);
            least = json_is_number(change) ? fmin(least, json_number_value(change)) : least;
            most = json_is_number(change) ? fmax(most, json_number_value(change)) : most;
        }
        json_put(result, RANGES[m], least <= most ? json_pack("[ff]", least, most) : json_null());
    }
}

json_t *sensitivity(const City *city, Perception perception, const Service *const *services,
                    int count) {
    Study study = {services, count, city->stops > MOST_STOPS_IN_FULL ? SAMPLE : 0, json_array()};
    for (int s = 1; s < count; s++)
        json_push(study.results, json_pack("{sb s[]}", "sampled", study.sample > 0, "cases"));
    add_case(&study, city, perception, "none", NAN);
    Perception other;
    const struct {
        const char *name;
        double *field;
        const double *values;
    } weights[] = {{"wait_weight", &other.wait_weight, WAIT_WEIGHTS},
                   {"walk_weight", &other.walk_weight, WALK_WEIGHTS},
                   {"transfer_penalty", &other.transfer_penalty, TRANSFER_PENALTIES}};
    for (int w = 0; w < COUNT_OF(weights); w++)
        for (int i = 0; i < COUNT_OF(WAIT_WEIGHTS); i++) {
            other = perception;
            if (*weights[w].field == weights[w].values[i])
                continue;
            *weights[w].field = weights[w].values[i];
            add_case(&study, city, other, weights[w].name, weights[w].values[i]);
        }
    for (int i = 0; city->demand_modelled && i < COUNT_OF(TRIP_LENGTHS); i++)
        add_trip_length(&study, city, perception, TRIP_LENGTHS[i]);
    for (size_t s = 0; s < json_array_size(study.results); s++)
        add_ranges(json_array_get(study.results, s));
    return study.results;
}
