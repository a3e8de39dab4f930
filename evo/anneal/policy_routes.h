/* A policy as a source of routes for the annealer. */
#pragma once

#include "evo/anneal/task.h"
#include "infer/planner.h"

/* The planner has a policy, and outlives the source. */
RouteSource policy_routes(const Planner *planner);
