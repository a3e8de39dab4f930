/* Designs lines and headways together, by the annealer. */
#pragma once

#include "evo/plan.h"
#include "evo/redesign/audit.h"

typedef enum {
    AIM_QUICKEST, /* the least perceived time within a budget */
    AIM_CHEAPEST, /* the fewest buses for today's perceived time */
    AIM_FRONT,    /* the least perceived time for every budget */
} Aim;

typedef struct {
    Aim aim;
    double buses;          /* the budget, which for a front may be INFINITY */
    PlanSettings settings; /* of which annealing's own count */
    const Policy *policy;  /* optional */
    Observer on_best;      /* optional */
} RedesignSettings;

typedef struct {
    Network best;        /* unless it is a front */
    Audit audit;         /* of that */
    ParetoArchive front; /* by the perceived time that is reported */
    long tried;
} Redesign;

/* One that the watch cut short is still a result. Free it even after a failure. */
bool redesign(const Device *device, ServiceProblem *problem, const RedesignSettings *settings,
              const Watch *watch, Redesign *result, Error *error);
void redesign_free(Redesign *result);
