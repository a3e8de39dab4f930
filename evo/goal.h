/* What a search is after, and how it ranks networks. */
#pragma once

#include <math.h>

#include "transit/model/problem.h"

/* Every objective has these two, in units of its own. For `plan` they are the mean trip time and
 * the total route time. */
typedef enum { RIDER_COST, OPERATOR_COST, MEASURES } Measure;

/* A network's objective values. */
typedef struct {
    double costs[MEASURES];
    int violations; /* of constraints; 0 if the network is feasible */
} Values;

typedef struct {
    Values values;
    Network network;
} Individual;

/* `to` must be large enough. */
static inline void individual_copy(Individual *to, const Individual *from) {
    to->values = from->values;
    network_copy(&to->network, &from->network);
}

/* The least weighted sum. One measure may have no weight, and then may have a cap. */
typedef struct {
    double weights[MEASURES];
    double cap; /* INFINITY for none */
} Goal;

/* The problem's cost. */
Goal goal_of(const Problem *problem);

/* The least of the other measure, with this one at most `cap`. */
Goal goal_within(Measure capped, double cap);

static inline Measure goal_capped(const Goal *goal) {
    return goal->weights[RIDER_COST] > 0 ? OPERATOR_COST : RIDER_COST;
}

static inline bool goal_has_cap(const Goal *goal) {
    return isfinite(goal->cap);
}

/* If not, a search can leave out the dear part of each evaluation. */
static inline bool goal_needs_riders(const Goal *goal) {
    return goal->weights[RIDER_COST] > 0 || goal_has_cap(goal);
}

static inline double weigh(const double weights[MEASURES], const Values *values) {
    return weights[RIDER_COST] * values->costs[RIDER_COST] +
           weights[OPERATOR_COST] * values->costs[OPERATOR_COST];
}

/* By how much the cap is passed, or 0. */
double goal_excess(const Goal *goal, const Values *values);

/* By violations, then excess, then the weighted sum, and then each measure. */
bool goal_prefers(const Goal *goal, const Values *a, const Values *b);
