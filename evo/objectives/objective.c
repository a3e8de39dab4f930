#include "evo/objectives/objective.h"

const Objective *const OBJECTIVES[] = {
#define OBJECTIVE(name) &name##_objective,
#include "evo/objectives/list.h"
#undef OBJECTIVE
    NULL};

const char *const OBJECTIVE_NAMES[] = {
#define OBJECTIVE(name) #name,
#include "evo/objectives/list.h"
#undef OBJECTIVE
    NULL};
