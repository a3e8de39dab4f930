#include "datasets/import/demand.h"

enum { MOST_PAIRS = 2000000 }; /* keeps the demand file of the largest city quick to read */

/* Rises to a peak at the typical drive and then falls: people walk the shortest trips. */
static double willingness(double minutes, double typical_minutes) {
    return isinf(minutes) ? 0 : minutes * exp(-minutes / typical_minutes);
}

static double to_four_digits(double value) {
    double scale = pow(10, fmax(0, 3 - floor(log10(value))));
    return round(value * scale) / scale;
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
void model_demand(Import *import, const Graph *drives, const double *sends, const double *draws,
                  double trips, double typical_minutes) {
    City *city = import->city;
    size_t pairs = city_at(city, city->stops, 0);
    double total = share_out(city, drives, sends, draws, typical_minutes), share = 0;
    double least = pairs > MOST_PAIRS ? 1.0 / MOST_PAIRS : 1e-9;
    for (size_t at = 0; at < pairs; at++) {
        if (city->demand[at] == 0)
            continue;
        share += city->demand[at] / total;
        city->demand[at] = share < least ? 0 : to_four_digits(share * trips);
        share = share < least ? share : 0;
        import->summary.trips += city->demand[at];
    }
    city->demand_modelled = true;
}
