#include "transit/eval/fleet.h"

#include <math.h>
#include <stdio.h>

/* Keeps rounding in the loads from taking a second off a headway that comes out even. */
static const double SLACK = 1e-6;

FleetRules default_fleet_rules(void) {
    /* The cost is the paper's for Laval, in Canadian dollars. */
    return (FleetRules){
        .demand_hours = 1, .bus_capacity = 70, .max_headway = 30, .bus_hour_cost = 200};
}

Fleet route_fleet(const Route *route, const City *city, const RouteRiders *riders,
                  const FleetRules *rules) {
    Fleet fleet = {.boardings = riders->boardings / rules->demand_hours,
                   .peak_load = riders->peak_load / rules->demand_hours};
    double seconds = 60 * rules->max_headway;
    if (fleet.peak_load > 0)
        seconds = fmin(seconds, 3600 * rules->bus_capacity / fleet.peak_load);
    fleet.headway_seconds = (int)fmax(1, seconds + SLACK);

    Ticks run = route_ticks(route, city) + to_ticks(rules->layover_minutes);
    double cycle_seconds = 60 * to_minutes(route->one_way ? run : 2 * run);
    if (route->length > 1) {
        /* Rounding up both directions of a line would make today's network look dearer. */
        double step =
            route->one_way && route->stops[0] != route->stops[route->length - 1] ? 0.5 : 1;
        fleet.buses = step * fmax(1, ceil(cycle_seconds / fleet.headway_seconds / step - SLACK));
    }
    fleet.cost = fleet.buses * rules->bus_hour_cost;
    return fleet;
}

Fleet pattern_fleet(const Pattern *pattern, const City *city, const RouteRiders *riders,
                    const FleetRules *rules) {
    double buses = pattern_buses(pattern, city, rules->layover_minutes);
    return (Fleet){.boardings = riders->boardings / rules->demand_hours,
                   .peak_load = riders->peak_load / rules->demand_hours,
                   .headway_seconds = pattern_headway_seconds(pattern),
                   .buses = buses,
                   .cost = buses * rules->bus_hour_cost};
}

Service estimated_service(const Problem *problem, const Network *network, const Service *rail,
                          const FleetRules *rules) {
    Assignment assignment = assign_riders(problem, network);
    Service service = {0};
    for (int r = 0; r < (rail ? network->count : assignment.count); r++) {
        const Route *route = assigned_route(problem, network, r);
        bool fixed = r >= network->count;
        char name[16];
        snprintf(name, sizeof name, fixed ? "F%d" : "%d", 1 + (fixed ? r - network->count : r));
        Fleet fleet = route_fleet(route, problem->city, &assignment.routes[r], rules);
        double headway = fixed ? rules->max_headway : fleet.headway_seconds / 60.0;
        if (route->length > 1)
            service_add(&service, &(Pattern){name, fixed ? "rail" : "bus", headway, *route, NULL});
    }
    for (int p = 0; rail && p < rail->count; p++)
        if (!pattern_is_bus(&rail->patterns[p]))
            service_add(&service, &rail->patterns[p]);
    assignment_free(&assignment);
    return service;
}
