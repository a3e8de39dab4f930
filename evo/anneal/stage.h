/* A stage is one cooling towards one goal. */
#pragma once

#include "evo/goal.h"

typedef struct {
    Goal goal;
    double first_heat, last_heat;
    bool hard_cap;         /* no move may pass the cap, and its price fades to nothing */
    bool soft_constraints; /* violations are allowed, at a price */
    bool only_repairs;     /* no move is taken unless it removes a violation */
} Stage;

static inline bool stage_passes_cap(const Stage *stage, const Values *now, const Values *next) {
    return stage->hard_cap && goal_excess(&stage->goal, next) > goal_excess(&stage->goal, now);
}

/* A stage lasts for so many sweeps if the search is repeatable, and else so many seconds. */
typedef struct {
    double began, length;
} Span;
