#include "train/shaped_cost.h"

static const double TYPICAL_DETOUR = 1.4, TYPICAL_TRANSFERS = 2, STOPS_FOR_ONE_MISSING = 5;

/* The cost itself would have the first routes rush to connect stops at any price. Here a trip that
 * has no journey yet is expected to get a typical one, and each join of two groups of stops that is
 * still needed has a price. */
static double expected_trip_minutes(const Problem *problem, Coverage coverage, double connected) {
    const City *city = problem->city;
    double trips = 0, drives = 0;
    for (int from = 0; coverage.joins && from < city->stops; from++)
        for (int to = 0; to < city->stops; to++) {
            size_t at = city_at(city, from, to);
            double apart = coverage.group[from] != coverage.group[to] ? city->demand[at] : 0;
            trips += apart;
            drives += apart * to_minutes(city->drive[at]);
        }
    double typical =
        TYPICAL_DETOUR * drives + TYPICAL_TRANSFERS * to_minutes(problem->transfer) * trips;
    return connected + (typical - connected * trips) / city->total_demand;
}

double shaped_cost(const Problem *problem, const Profile *profile, Prices prices,
                   const Network *network, const Outcome *outcome, Arena *arena) {
    ArenaMark mark = arena_mark(arena);
    Coverage coverage = find_coverage(problem, profile, network, arena);
    double trip_minutes = expected_trip_minutes(problem, coverage, outcome->trip_minutes);
    arena_rewind(arena, mark);
    return trip_minutes * prices.saved_minute / profile->typical_share +
           outcome->route_minutes * prices.driven_minute + (double)coverage.joins * prices.join +
           STOPS_FOR_ONE_MISSING * (prices.for_riders + prices.for_operator) *
               outcome->stops_outside_limits;
}
