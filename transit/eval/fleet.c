#include "transit/eval/fleet.h"

#include <math.h>

/* Keeps rounding in the loads from taking a second off a headway that comes out even. */
static const double SLACK = 1e-6;

FleetRules default_fleet_rules(void) {
    /* The cost is the paper's for Laval, in Canadian dollars. */
    return (FleetRules){
        .demand_hours = 1, .bus_capacity = 70, .max_headway = 30, .bus_hour_cost = 200};
}

Fleet route_fleet(const Route *route, const City *city, const RouteRiders *riders,
                  const FleetRules *rules) {
    Fleet service = {.boardings = riders->boardings / rules->demand_hours,
                     .peak_load = riders->peak_load / rules->demand_hours};
    double seconds = 60 * rules->max_headway;
    if (service.peak_load > 0)
        seconds = fmin(seconds, 3600 * rules->bus_capacity / service.peak_load);
    service.headway_seconds = (int)fmax(1, seconds + SLACK);

    Ticks run = route_ticks(route, city) + to_ticks(rules->layover_minutes);
    double cycle_seconds = 60 * to_minutes(route->one_way ? run : 2 * run);
    if (route->length > 1) {
        /* Rounding up both directions of a line would make today's network look dearer. */
        double step =
            route->one_way && route->stops[0] != route->stops[route->length - 1] ? 0.5 : 1;
        service.buses =
            step * fmax(1, ceil(cycle_seconds / service.headway_seconds / step - SLACK));
    }
    service.cost = service.buses * rules->bus_hour_cost;
    return service;
}
