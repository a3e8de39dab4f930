/* The search's evaluator: batches of networks through a back end's all-pairs routing.
 *
 * It counts time in the largest unit that divides every link and the transfer penalty, so it is
 * exact whenever journeys fit 30 bits of that unit. Otherwise each hop is rounded to a unit that
 * does fit, typically a few millionths of a minute. Reported figures come from
 * transit/eval/score.h. */
#pragma once

#include "kernels/worker.h"
#include "transit/model/problem.h"

/* For several problems whose cities have the same number of stops. It lives in the arenas of the
 * worker that made it, and any worker may then use it. */
typedef struct {
    int count;
    const Problem *problems;
    Ticks *unit;         /* [count] */
    const float *demand; /* on the device, as shares of each city's trips */
} Evaluator;

/* A network, finished or not, for one of the evaluator's problems. */
typedef struct {
    int problem;
    const Network *network;
} Candidate;

/* In the worker's device arena, laid out as kernels/journeys.h says. */
typedef struct {
    const float *minutes;
    const uint8_t *boardings;
    const JourneyTotals *totals;
} Journeys;

Evaluator evaluator_new(Worker *worker, int count, const Problem *problems);

/* Leaves the worker's arenas as they were. */
void evaluate(const Evaluator *evaluator, Worker *worker, int count, const Candidate *candidates,
              Outcome *outcomes);

/* Reads nothing back. */
Journeys find_journeys(const Evaluator *evaluator, Worker *worker, int count,
                       const Candidate *candidates);
