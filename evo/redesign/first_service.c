#include "evo/redesign/first_service.h"

#include <math.h>

#include "base/memory.h"
#include "evo/moves/new_route.h"
#include "evo/redesign/tally.h"

enum { PATHS_A_ROUTE = 64, EMPTY_ROUTES = 2 };

static bool draw_lines(const ServiceProblem *problem, Tally *tally, Network *network, Rng *rng,
                       Error *error) {
    const LineRules *rules = &problem->rules;
    int wanted = rules->limits.routes;
    int most = wanted ? wanted - tally->running : network->capacity - EMPTY_ROUTES;
    if (rules->most_changes >= 0)
        most = min_int(most, rules->most_changes);
    while (network->count < most && (wanted || !network->count || tally->uncovered)) {
        if (!add_covering_route(&problem->problem, network, PATHS_A_ROUTE, rng, error))
            return false;
        network->routes[network->count - 1].headway = (uint8_t)rules->headway_count;
        tally_route(tally, &network->routes[network->count - 1], 1);
    }
    return true;
}

static bool start_from_nothing(const ServiceProblem *problem, double buses, Rng *rng,
                               Network *network, Error *error) {
    Tally tally = tally_new(problem);
    double kept = tally_buses(&tally);
    bool ok = draw_lines(problem, &tally, network, rng, error);
    double longest = problem->rules.headways[problem->rules.headway_count - 1];
    double headway = longest * (tally_buses(&tally) - kept) / (buses - kept);
    for (int r = 0; r < network->count && isfinite(buses) && buses > kept; r++)
        network->routes[r].headway = nearest_headway(&problem->choices, headway);
    tally_free(&tally);
    return ok;
}

bool first_service(const ServiceProblem *problem, double buses, Rng *rng, Network *network,
                   Error *error) {
    const Catalogue *catalogue = &problem->catalogue;
    *network = network_new(problem->problem.limits.routes, problem->room);
    for (int v = 0; v < catalogue->variant_count; v++)
        if (catalogue->variants[v].in_start) {
            Route *route = network_add(network);
            route_copy(route, &catalogue->routes[v].route);
            route->headway = catalogue->variants[v].start_headway;
        }
    bool ok = network->count || start_from_nothing(problem, buses, rng, network, error);
    while (network->count < network->capacity)
        network_add(network);
    return ok;
}
