/* The exact evaluation behind every figure that we report. Search uses transit/eval/evaluator.h. */
#pragma once

#include "transit/model/problem.h"

typedef struct {
    Outcome outcome;
    double transfers[4]; /* percent of trips with 0, 1, 2, and more or no journey at all */
    double fixed_route_minutes;

    /* Rules that the search cannot break but a user's network can. */
    int routes_outside_limit; /* how many too many, or if negative too few */
    int routes_repeating_a_stop;
    int ends_not_terminal;
    int hops_without_link;

    bool existing; /* this is today's network, which need only connect the demand */
    bool feasible; /* otherwise: outcome.feasible, and those four counts are 0 */
} Score;

/* Of equally quick journeys, the one with fewer transfers counts. Streets must connect each
 * route's consecutive stops. */
Score score_network(const Problem *problem, const Network *network);
