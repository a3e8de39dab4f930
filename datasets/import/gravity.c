#include "datasets/import/demand.h"

/* A pair with less than this share of all trips would only make the files long. */
static const double LEAST_SHARE = 1e-9;

/* Rises to a peak at the typical drive and then falls: people walk the shortest trips. */
static double willingness(double minutes, double typical_minutes) {
    return isinf(minutes) ? 0 : minutes * exp(-minutes / typical_minutes);
}

static double to_four_digits(double value) {
    double scale = pow(10, fmax(0, 3 - floor(log10(value))));
    return round(value * scale) / scale;
}

/* Leaves in the city each stop's `sends`, shared out, and returns their sum. */
static double share_out(City *city, const double *sends, const double *draws, double typical) {
    Graph graph = graph_of_links(city);
    Search search = search_new(&graph);
    double total = 0;
    for (int from = 0; from < city->stops; from++) {
        double *row = &city->demand[city_at(city, from, 0)], sum = 0;
        search_all(&search, from);
        for (int to = 0; to < city->stops; to++) {
            row[to] = draws[to] * willingness(search.length[to], typical);
            sum += row[to];
        }
        for (int to = 0; sum > 0 && to < city->stops; to++)
            row[to] = row[to] / sum * sends[from];
        total += sum > 0 ? sends[from] : 0;
    }
    search_free(&search);
    graph_free(&graph);
    return total;
}

void model_demand(Import *import, const double *sends, const double *draws, double trips,
                  double typical_minutes) {
    City *city = import->city;
    double total = share_out(city, sends, draws, typical_minutes);
    for (size_t at = 0; total > 0 && at < city_at(city, city->stops, 0); at++) {
        double share = city->demand[at] / total;
        city->demand[at] = share < LEAST_SHARE ? 0 : to_four_digits(share * trips);
        import->summary.trips += city->demand[at];
    }
    city->demand_modelled = true;
}
