/* Designs lines and headways together, by the annealer. */
#pragma once

#include "evo/redesign/audit.h"
#include "evo/redesign/service_search.h"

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
