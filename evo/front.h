/* The trade-off between trip time and route time, by annealing. */
#pragma once

#include "evo/frontier.h"
#include "evo/plan.h"

typedef struct {
    Frontier frontier; /* scored exactly; empty if no network was feasible */
    long tried;
} Front;

/* For METHOD_ANNEAL or METHOD_AUTO. The problem's alpha only guides the policy. Free the frontier
 * even after a failure. */
bool find_front(const Device *device, const Problem *problem, const Policy *policy,
                PlanSettings settings, const Watch *watch, Front *front, Error *error);
