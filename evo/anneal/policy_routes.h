/* A policy as a source of routes for the annealer. */
#pragma once

#include "evo/anneal/task.h"
#include "infer/planner.h"

/* The planner has a policy, and outlives the source. */
RouteSource policy_routes(const Planner *planner);

/* Does the work with the calling thread's worker. A GPU has only one, so threads take turns. */
typedef bool WorkOnDevice(void *context, Worker *worker, Error *error);
bool with_own_worker(const Device *device, WorkOnDevice *work, void *context, Error *error);
