/* How often a route must run to carry its riders, and what that costs. */
#pragma once

#include "transit/eval/assign.h"
#include "transit/model/service.h"

typedef struct {
    double demand_hours;    /* that the city's demand is spread over */
    double bus_capacity;    /* riders */
    double max_headway;     /* minutes */
    double layover_minutes; /* after each run from end to end */
    double bus_hour_cost;   /* in any currency */
} FleetRules;

FleetRules default_fleet_rules(void);

typedef struct {
    double boardings, peak_load; /* an hour */
    int headway_seconds;
    double buses; /* whole, or halves on a one-way route, which shares buses with its way back */
    double cost;  /* an hour */
} Fleet;

/* The longest headway that carries the peak load, and the buses that keep it up. A route of one
 * stop needs none. */
Fleet route_fleet(const Route *route, const City *city, const RouteRiders *riders,
                  const FleetRules *rules);

/* For a pattern, whose headway is given. Its buses are those in service, and so any fraction. */
Fleet pattern_fleet(const Pattern *pattern, const City *city, const RouteRiders *riders,
                    const FleetRules *rules);

/* A new service that runs each route as route_fleet says, under its number. The fixed routes become
 * rail at the longest headway, or if `rail` is not NULL give way to its lines that are not buses.
 */
Service estimated_service(const Problem *problem, const Network *network, const Service *rail,
                          const FleetRules *rules);
