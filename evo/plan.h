/* Plans a network by any method, or a front by annealing, from start to finish. */
#pragma once

#include "evo/anneal/task.h"
#include "evo/pareto/archive.h"
#include "evo/settings.h"

/* A plan that the watch cut short is still a plan. `policy` may be NULL for METHOD_AUTO. Free
 * plan->best even after a failure. */
bool plan_network(const Device *device, const Problem *problem, const Policy *policy,
                  PlanSettings settings, const Watch *watch, Plan *plan, Error *error);

typedef struct {
    ParetoArchive archive; /* scored exactly; empty if no network was feasible */
    long tried;
    bool skipped_policy; /* as a Plan's */
} Front;

/* For METHOD_ANNEAL or METHOD_AUTO. The problem's alpha only guides the moves. Free the archive
 * even after a failure. */
bool find_front(const Device *device, const Problem *problem, const Policy *policy,
                PlanSettings settings, const Watch *watch, Front *front, Error *error);

/* As the settings say, without a policy or an observer. */
AnnealTask anneal_task(const Device *device, const Problem *problem, const PlanSettings *settings,
                       const Watch *watch);
