#include "evo/goal.h"

static const double ROUNDING = 1e-12; /* sums in another order differ by less */

Goal goal_of(const Problem *problem) {
    int routes = problem->limits.routes;
    return (Goal){{problem_cost(problem, routes, 1, 0), problem_cost(problem, routes, 0, 1)},
                  INFINITY};
}

Goal goal_within(Measure capped, double cap) {
    return (Goal){{capped != RIDER_COST, capped != OPERATOR_COST}, cap};
}

double goal_excess(const Goal *goal, const Values *values) {
    double excess = values->costs[goal_capped(goal)] - goal->cap;
    return excess > ROUNDING * goal->cap ? excess : 0;
}

bool goal_prefers(const Goal *goal, const Values *a, const Values *b) {
    if (a->violations != b->violations)
        return a->violations < b->violations;
    const double keys[][2] = {{goal_excess(goal, a), goal_excess(goal, b)},
                              {weigh(goal->weights, a), weigh(goal->weights, b)},
                              {a->costs[RIDER_COST], b->costs[RIDER_COST]},
                              {a->costs[OPERATOR_COST], b->costs[OPERATOR_COST]}};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        if (fabs(keys[i][0] - keys[i][1]) > ROUNDING * fabs(keys[i][1]))
            return keys[i][0] < keys[i][1];
    return false;
}
