/* The twin of transit/time_stack.h for what is connected to what, which is all that alpha 0 needs.
 *
 * Stops with demand between them form a cluster. A network that leaves a cluster in k pieces has
 * k - 1 gaps there, and one without gaps connects all demand. */
#pragma once

#include "transit/time_stack.h"

typedef struct {
    int cluster, stop;
} Member;

typedef struct {
    int stops, top;
    int *parents; /* [MAX_LEVELS][stops], as in transit/groups.h */
    int member_count, piece_count;
    Member *members; /* the stops with demand, by cluster */
    Member *pieces;  /* at the top level, a stop for each piece of each cluster */
    uint64_t *marks, mark;
} LinkStack;

/* Fixed routes join the stops that they connect both ways, which `fixed` tells at its top. */
LinkStack link_stack_new(const TimeStack *fixed);
void link_stack_free(LinkStack *stack);

void link_stack_push(LinkStack *stack);
void link_stack_pop(LinkStack *stack);
void link_stack_add(LinkStack *stack, const Route *route);

/* Call this once the top level is complete, before asking for gaps. */
void link_stack_settle(LinkStack *stack);

/* The gaps that would be left with these routes added: none, one or two of them. */
int link_stack_gaps(LinkStack *stack, const Network *routes);
