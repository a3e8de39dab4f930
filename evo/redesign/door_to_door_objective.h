/* A service's objective: mean perceived time door to door, and buses in service, under the rules.
 */
#pragma once

#include "evo/objectives/objective.h"
#include "evo/redesign/journey_rules.h"

/* Its options are the JourneyRules of a problem's exact model. */
extern const Objective door_to_door_objective;
