#include "transit/model/problem.h"

#include <stdlib.h>

#include "base/memory.h"
#include "transit/model/groups.h"

static const double VIOLATION_WEIGHT = 5; /* the paper's beta */
static const double ANY_VIOLATION = 0.1;  /* so that even the smallest one is felt */

static bool check_ranges(const Problem *problem, Error *error) {
    Limits limits = problem->limits;
    if (!(problem->alpha >= 0 && problem->alpha <= 1))
        return fail_input(error, "`alpha` must be from 0 to 1, not %g", problem->alpha);
    if (problem->transfer < 0 || problem->transfer > to_ticks(MAX_TRANSFER_MINUTES))
        return fail_input(error, "`transfer_penalty` must be from 0 to %d minutes, not %g",
                          MAX_TRANSFER_MINUTES, to_minutes(problem->transfer));
    if (limits.routes < 1 || limits.routes > MAX_ROUTES)
        return fail_input(error, "`routes` must be from 1 to %d, not %d", MAX_ROUTES,
                          limits.routes);
    if (limits.min_stops < 2)
        return fail_input(error, "`min_stops` must be at least 2, not %d", limits.min_stops);
    if (limits.min_stops > limits.max_stops)
        return fail_input(error, "`min_stops` %d is more than `max_stops` %d", limits.min_stops,
                          limits.max_stops);
    return true;
}

/* The most stops that streets connect to a pair of terminals; 0 if they connect no such pair. */
static int room_for_a_route(const City *city) {
    int most = 0;
    for (int from = 0; from < city->stops && most < city->stops; from++) {
        int stops = 0, terminals = 0;
        for (int to = 0; to < city->stops; to++) {
            bool connected = city->drive[city_at(city, from, to)] != NO_WAY;
            stops += connected;
            terminals += connected && city->terminal[to];
        }
        if (terminals >= 2)
            most = max_int(most, stops);
    }
    return most;
}

static bool check_streets(const Problem *problem, Error *error) {
    int room = room_for_a_route(problem->city);
    if (room == 0)
        return fail_input(error, "a route needs two terminals that streets connect, and the city "
                                 "has no such pair: set `terminal` to 1 for more stops");
    if (problem->limits.min_stops > room)
        return fail_input(error, "`min_stops` %d is more than the %d stops that streets connect",
                          problem->limits.min_stops, room);
    return true;
}

int problem_joins_needed(const Problem *problem, int *groups_needed) {
    const City *city = problem->city;
    int *fixed = NEW(int, city->stops), *wanted = NEW(int, city->stops);
    bool *needs_call = NEW(bool, city->stops);
    groups_reset(fixed, city->stops);
    groups_reset(wanted, city->stops);
    groups_join_routes(fixed, &problem->fixed);
    int merges = 0, calls = 0;
    for (int from = 0; from < city->stops; from++) {
        for (int to = 0; to < city->stops; to++) {
            if (city->demand[city_at(city, from, to)] <= 0)
                continue;
            int a = groups_find(fixed, from), b = groups_find(fixed, to);
            if (!groups_join(wanted, a, b))
                continue;
            merges++;
            calls += !needs_call[a] + !needs_call[b];
            needs_call[a] = needs_call[b] = true;
        }
    }
    free(fixed);
    free(wanted);
    free(needs_call);
    if (groups_needed)
        *groups_needed = calls;
    return merges;
}

/* A route of k stops calls at no more than k groups, and joins groups at most k - 1 times. */
static int fewest_routes(const Problem *problem) {
    int calls, merges = problem_joins_needed(problem, &calls);
    int longest = max_int(2, min_int(problem->limits.max_stops, problem->city->stops));
    return max_int((calls + longest - 1) / longest, (merges + longest - 2) / (longest - 1));
}

bool problem_check(const Problem *problem, Error *error) {
    if (!check_ranges(problem, error) || !check_streets(problem, error))
        return false;
    int fewest = fewest_routes(problem);
    if (problem->limits.routes < fewest)
        return fail_input(error,
                          "`routes` %d with `max_stops` %d cannot connect all stops that have "
                          "demand: allow at least %d routes, or longer ones",
                          problem->limits.routes, problem->limits.max_stops, fewest);
    return true;
}

static int count_stops_outside(const Problem *problem, const Network *network) {
    int outside = 0;
    for (int r = 0; r < network->count; r++)
        outside += stops_outside_limits(problem, network->routes[r].length);
    return outside;
}

double problem_cost(const Problem *problem, int routes, double trip_minutes, double route_minutes) {
    double round_trip_minutes = 2 * route_minutes / routes;
    return (problem->alpha * trip_minutes + (1 - problem->alpha) * round_trip_minutes) /
           to_minutes(problem->city->longest_drive);
}

Outcome problem_outcome(const Problem *problem, const Network *network, double trip_minutes,
                        int unconnected_pairs) {
    const City *city = problem->city;
    Limits limits = problem->limits;
    Outcome outcome = {
        .trip_minutes = trip_minutes,
        .route_minutes = network_route_minutes(network, city),
        .unconnected_pairs = unconnected_pairs,
        .stops_outside_limits = count_stops_outside(problem, network),
    };
    outcome.feasible = unconnected_pairs == 0 && outcome.stops_outside_limits == 0;

    int routes = limits.routes > 0 ? limits.routes : max_int(network->count, 1);
    outcome.cost = problem_cost(problem, routes, trip_minutes, outcome.route_minutes);
    if (!outcome.feasible) {
        double stops = (double)routes * max_int(max_int(limits.max_stops, limits.min_stops), 1);
        outcome.cost += VIOLATION_WEIGHT * ((double)unconnected_pairs / city->demand_pairs +
                                            outcome.stops_outside_limits / stops + ANY_VIOLATION);
    }
    return outcome;
}
