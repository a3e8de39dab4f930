/* The trade-off between the riders' cost and the operator's, by annealing. */
#pragma once

#include "evo/anneal/annealer.h"
#include "evo/pareto/archive.h"

/* The annealer's goal gives the front's dear end, and `cheapest` its other end. The front is scored
 * exactly, and is empty if no network was feasible. Free it even after a failure. The task's
 * `on_best` sees the front as it grows. */
bool trace_front(Annealer *annealer, Goal cheapest, ParetoArchive *front, Error *error);
