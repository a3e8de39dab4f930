/* The paper's methods from start to finish: LC-n, and then EA, NEA or PC-EA. */
#pragma once

#include "evo/settings.h"

/* Free plan->best even after a failure. */
bool plan_as_the_paper(Planner *planner, const PlanSettings *settings, Plan *plan, Error *error);
