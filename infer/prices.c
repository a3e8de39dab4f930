#include "infer/prices.h"

#include <math.h>

#include "infer/mdp/mdp.h"
#include "transit/model/groups.h"

/* A factor on the prices, and so on the logits, for all but a network's last route. The last is
 * the one that a search rebuilds, and there variety is worth more. */
static const double SHARPNESS_WHILE_BUILDING = 2.5;

/* In links. A join is nearly free while routes of the least length are left to make it, since those
 * must be driven anyway. It gets dear as they run out, as room runs out, and as the end comes near.
 */
static double price_of_a_join(const Problem *problem, int routes, int joins) {
    double left = problem->limits.routes - routes, done = (routes + 1.0) / problem->limits.routes;
    double of_least = fmin(joins / ((problem->limits.min_stops - 1) * left), 1.2);
    double of_room = fmin(joins / (route_room(problem) * left), 0.5);
    return 0.1 + 1.1 * pow(of_least, 3) + 50 * pow(of_room, 4) + 5 * pow(done, 5);
}

/* The unit is what one more stop typically does to the cost: a link to drive, and for each other
 * stop of the route a pair that saves a little time. */
Prices find_prices(const Problem *problem, const Profile *profile, int routes, int joins) {
    double transfer = to_minutes(problem->transfer);
    double saved = problem->alpha * profile->typical_share;
    double driven = (1 - problem->alpha) * 2 / problem->limits.routes;
    double little = fmax(0.05 * problem->city->mean_drive_minutes + 0.2 * transfer,
                         1e-3 * profile->link_minutes);
    double for_riders = saved * route_room(problem) * little;
    double for_operator = driven * profile->link_minutes;
    double sharpness = routes + 1 < problem->limits.routes ? SHARPNESS_WHILE_BUILDING : 1;
    double unit = (for_riders + for_operator) / sharpness;
    return (Prices){.for_riders = (float)(for_riders / unit),
                    .for_operator = (float)(for_operator / unit),
                    .saved_minute = (float)(saved / unit),
                    .driven_minute = (float)(driven / unit),
                    .join = (float)(sharpness * price_of_a_join(problem, routes, joins)),
                    .transfer_minutes = (float)transfer};
}

Coverage find_coverage(const Problem *problem, const Profile *profile, const Network *network,
                       Arena *arena) {
    int stops = problem->city->stops;
    Coverage coverage = {TAKE(arena, int, stops), TAKE_ZEROS(arena, int, stops), -1};
    bool *counted = TAKE_ZEROS(arena, bool, stops);
    groups_reset(coverage.group, stops);
    groups_join_routes(coverage.group, &problem->fixed);
    groups_join_routes(coverage.group, network);
    for (int stop = 0; stop < stops; stop++) {
        int own = coverage.group[stop] = groups_find(coverage.group, stop);
        bool wanted = profile->stop_demand[stop] > 0;
        coverage.sizes[own]++;
        coverage.joins += wanted && !counted[own];
        counted[own] |= wanted;
    }
    return coverage;
}
