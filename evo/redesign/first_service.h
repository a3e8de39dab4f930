/* The network that a search for a service starts from. */
#pragma once

#include "evo/redesign/service_problem.h"

/* The given routes that are in the start. If there are none, lines are drawn until they cover the
 * city, at about that many buses, or at the longest headway if that is INFINITY. Rules may yet be
 * broken. Free the network even after a failure. */
bool first_service(const ServiceProblem *problem, double buses, Rng *rng, Network *network,
                   Error *error);
