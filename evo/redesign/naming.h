/* Turns a search's network into a service with public names. */
#pragma once

#include "evo/redesign/service_problem.h"

/* A given line keeps its name. So does one that is gone, for the new line most like it. Other new
 * lines are N1, N2 and so on. Lines come in the order of today's service, and new ones last. */
Service service_of_network(const ServiceProblem *problem, const Network *network);
