#include "datasets/import/demand.h"

enum { MOST_PAIRS = 2000000 }; /* keeps the demand file of the largest city quick to read */

static const double TRIPS_A_PERSON = 0.05; /* by transit, in an hour */

/* Rises to a peak at the typical drive and then falls: people walk the shortest trips. */
static double willingness(double minutes, double typical_minutes) {
    return isinf(minutes) ? 0 : minutes * exp(-minutes / typical_minutes);
}

static double to_four_digits(double value) {
    double scale = pow(10, fmax(0, 3 - floor(log10(value))));
    return !isfinite(scale) ? 0 : round(value * scale) / scale;
}

/* Leaves in the city each stop's `sends`, shared out, and returns their sum. */
static double share_out(City *city, const Graph *drives, const double *sends, const double *draws,
                        double typical) {
    Dijkstra search = dijkstra_new(drives);
    double total = 0;
    for (int from = 0; from < city->stops; from++) {
        double *row = &city->demand[city_at(city, from, 0)], sum = 0;
        dijkstra_all(&search, from);
        for (int to = 0; to < city->stops; to++) {
            row[to] = draws[to] * willingness(search.length[to], typical);
            sum += row[to];
        }
        for (int to = 0; sum > 0 && to < city->stops; to++)
            row[to] = row[to] / sum * sends[from];
        total += sum > 0 ? sends[from] : 0;
    }
    dijkstra_free(&search);
    return total;
}

/* A pair with too small a share hands it on to the next, which keeps the sum and the spread. */
double round_demand(City *city, double total, double trips) {
    size_t pairs = city_at(city, city->stops, 0);
    double least = pairs > MOST_PAIRS ? 1.0 / MOST_PAIRS : 1e-9, share = 0, sum = 0;
    for (size_t at = 0; at < pairs; at++) {
        if (city->demand[at] == 0)
            continue;
        share += city->demand[at] / total;
        city->demand[at] = share < least ? 0 : to_four_digits(share * trips);
        share = share < least ? share : 0;
        sum += city->demand[at];
    }
    return sum;
}

void model_demand(Import *import, const Graph *drives, const double *sends, const double *draws,
                  double trips, double typical_minutes) {
    City *city = import->city;
    double total = share_out(city, drives, sends, draws, typical_minutes);
    import->summary.trips += round_demand(city, total, trips);
    city->demand_modelled = true;
}

void model_from_people(Import *import, const Graph *drives, const double *people,
                       const double *jobs, const DemandOptions *demand) {
    const double *sends = people ? people : jobs;
    double everyone = 0;
    for (int stop = 0; stop < import->city->stops; stop++)
        everyone += sends[stop];
    double trips = demand->trips > 0 ? demand->trips : TRIPS_A_PERSON * everyone;
    model_demand(import, drives, sends, jobs ? jobs : sends, trips, demand->typical_minutes);
    remark(&import->summary, "Demand is modelled from %s: %.0f trips an hour (`trips`).",
           !jobs    ? "people alone"
           : people ? "people and jobs"
                    : "jobs alone",
           trips);
}
