/* Which routes the riders take. Everyone makes a quickest journey, as in transit/eval/score.h.
 *
 * Ties are shared from the destination backwards: the riders who reach a stop divide equally among
 * the calls that bring them there on a quickest journey, and those of one call divide equally among
 * the places where they could have boarded. */
#pragma once

#include "transit/model/problem.h"

/* Riders are counted as the city's demand is. */
typedef struct {
    double boardings;
    double peak_load;   /* on the busiest hop, in one direction */
    double *out, *back; /* [length - 1], aboard between calls i and i + 1; `back` is 0 if one-way */
} RouteRiders;

typedef struct {
    int count;
    RouteRiders *routes; /* the network's, and then the fixed ones */
    double *boardings;   /* [stops] */
    float *minutes;      /* [from][to], transfer penalties included; INFINITY without a journey */
} Assignment;

Assignment assign_riders(const Problem *problem, const Network *network);
void assignment_free(Assignment *assignment); /* all zeros is fine too */

/* The route that Assignment.routes[index] is about. */
static inline const Route *assigned_route(const Problem *problem, const Network *network,
                                          int index) {
    return index < network->count ? &network->routes[index]
                                  : &problem->fixed.routes[index - network->count];
}
