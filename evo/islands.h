/* Each rank searches as an island, and at meetings all show each other their best networks. */
#pragma once

#include "evo/frontier.h"
#include "infer/planner.h"

/* All zeros is an island that meets the others only to part. */
typedef struct {
    int meetings, held; /* evenly over the search */
    Error failure;
} Islands;

/* The other islands' networks, in the order of their ranks. */
typedef struct {
    int count;
    Entry *entries;
} Arrivals;

/* Fails, as bad input, unless all ranks have the same problem and the same `method`. */
bool islands_agree(const Planner *planner, int method, Error *error);

/* For a search that has time for so many sweeps here. */
Islands islands_open(double sweeps);

/* Whether a meeting is due, when that share of the search has passed. */
bool islands_due(const Islands *islands, double share);

/* Each waits for the others. A failure is left in `islands`, and nothing then arrives. */
Arrivals islands_meet(Islands *islands, const Planner *planner, int count, const Entry *own);

/* The last meeting. What arrives is what each of the others ended with. */
Arrivals islands_part(Islands *islands, const Planner *planner, int count, const Entry *own);

void arrivals_free(Arrivals *arrivals);

/* For searches that never meet on the way: leaves each rank with the best solution of all. */
bool islands_choose(const Planner *planner, Solution *best, Error *error);

/* Turns this island's count into the sum of all. */
bool islands_count(long *count, Error *error);
