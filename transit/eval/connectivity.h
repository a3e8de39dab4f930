/* The twin of transit/eval/incremental_times.h for what is connected to what, which is all that
 * alpha 0 needs.
 *
 * Stops with demand between them form a cluster. A network that leaves a cluster in k pieces has
 * k - 1 gaps there, and one without gaps connects all demand. */
#pragma once

#include "transit/eval/incremental_times.h"

typedef struct {
    int cluster, stop;
} Member;

typedef struct {
    int stops, top;
    int *parents; /* [MAX_LEVELS][stops], as in transit/model/groups.h */
    int member_count, piece_count;
    Member *members; /* the stops with demand, by cluster */
    Member *pieces;  /* at the top level, a stop for each piece of each cluster */
    uint64_t *marks, mark;
} Connectivity;

/* Fixed routes join the stops that they connect both ways, which `fixed` tells at its top. */
Connectivity connectivity_new(const IncrementalTimes *fixed);
void connectivity_free(Connectivity *stack);

void connectivity_push(Connectivity *stack);
void connectivity_pop(Connectivity *stack);
void connectivity_add(Connectivity *stack, const Route *route);

/* Call this once the top level is complete, before asking for gaps. */
void connectivity_settle(Connectivity *stack);

/* The gaps that would be left with these routes added: none, one or two of them. */
int connectivity_gaps(Connectivity *stack, const Network *routes);
