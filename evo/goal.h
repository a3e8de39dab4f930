/* What annealing is after, and how it ranks networks. */
#pragma once

#include "transit/model/problem.h"

typedef enum { TRIP_TIME, ROUTE_TIME, MEASURES } Measure;

typedef struct {
    double minutes[MEASURES];
    int faults; /* gaps in connection, stops outside the limits, and routes that come twice */
} Standing;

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
    return goal->weights[TRIP_TIME] > 0 ? ROUTE_TIME : TRIP_TIME;
}

static inline double weigh(const double weights[MEASURES], const Standing *standing) {
    return weights[TRIP_TIME] * standing->minutes[TRIP_TIME] +
           weights[ROUTE_TIME] * standing->minutes[ROUTE_TIME];
}

/* By how much the cap is passed, or 0. */
double goal_excess(const Goal *goal, const Standing *standing);

/* By faults, then excess, then the weighted sum, and then each measure. */
bool goal_prefers(const Goal *goal, const Standing *a, const Standing *b);
