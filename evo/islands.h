/* Each rank searches as an island, and at meetings all show each other their best networks. */
#pragma once

#include "evo/goal.h"

/* With no meetings, an island meets the others only to part. */
typedef struct {
    int routes, room;   /* of every network */
    int meetings, held; /* evenly over the search */
    Error failure;
} Islands;

/* The other islands' networks, in the order of their ranks. */
typedef struct {
    int count;
    Individual *entries;
} Migrants;

/* Fails, as bad input, unless all ranks have the same problem, room and `method`. */
bool islands_agree(const Problem *problem, int room, const char *method, Error *error);

/* For a search that has time for so many sweeps here. */
Islands islands_open(int routes, int room, double sweeps);

/* Whether a meeting is due, when that share of the search has passed. */
bool islands_due(const Islands *islands, double share);

/* Each waits for the others. A failure is left in `islands`, and nothing then arrives. */
Migrants islands_meet(Islands *islands, int count, const Individual *own);

/* The last meeting. What arrives is what each of the others ended with. */
Migrants islands_part(Islands *islands, int count, const Individual *own);

void migrants_free(Migrants *migrants);

/* Turns this island's number into the largest of all. */
bool islands_largest(int *number, Error *error);

/* Turns this island's count into the sum of all. */
bool islands_count(long *count, Error *error);
