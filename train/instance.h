/* The problems that the best recipe trains on: plain routes, and services with headways. */
#pragma once

#include "evo/redesign/journey_rules.h"
#include "evo/redesign/line_graph.h"

/* It must not move. */
typedef struct {
    City *city;
    Problem problem;
    LinkGraph route_graph;
    Arena arena; /* for its graph */

    /* Only for a service. */
    bool for_service;
    Service none;
    ServiceProblem service;
    double buses;
    LineGraph lines;
    JourneyModel *journeys;
    JourneyRules rules;
} Instance;

typedef struct {
    int fewest_stops, most_stops;
    bool for_service;
    Limits limits; /* of plain routes; each that is 0 is drawn */
} InstanceKind;

/* It depends only on the kind and the generator. Close it even after a failure. */
bool instance_open(Instance *instance, InstanceKind kind, Rng rng, Error *error);
void instance_close(Instance *instance);

static inline const LinkGraph *instance_graph(const Instance *instance) {
    return instance->for_service ? &instance->lines.graph : &instance->route_graph;
}

/* That the routes still need, to connect all stops with demand. */
int instance_joins(const Instance *instance, const Network *network);

/* Empty, with room for any of its networks. */
Network instance_network(const Instance *instance);
