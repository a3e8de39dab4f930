/* The annealer's evaluator: a stack of matrices of journey times. Each level is the one below with
 * some routes added, and the lowest has the fixed ones. A route is then tried on top of all the
 * others at a small part of the cost of a whole evaluation.
 *
 * Times are exact if journeys fit 16 bits of a unit that divides every link. Otherwise hops are
 * rounded, and freak journeys are cut short, so a result must be confirmed by transit/eval/score.h.
 */
#pragma once

#include "transit/eval/time_scale.h"

enum { MAX_LEVELS = 18 }; /* enough to halve MAX_ROUTES down to one, and a few more */

typedef struct {
    const TimeScale *scale;
    int top;
    void *levels[MAX_LEVELS];  /* allocated when first reached */
    void *inbound;             /* columns of the top level, as rows, */
    uint64_t *copied, version; /* which hold for the stops whose entry here is this version */
    Stop *places;              /* of the route in hand */
    uint32_t *hops;
    void *scratch;
} IncrementalTimes;

/* Without fixed routes it has no matrix until the first push, which must come before any use. */
IncrementalTimes times_new(const TimeScale *scale);
void times_free(IncrementalTimes *stack);

void times_push(IncrementalTimes *stack); /* a copy of the top level */
void times_pop(IncrementalTimes *stack);
void times_add(IncrementalTimes *stack, const Route *route); /* to the top level */

bool times_connects(const IncrementalTimes *stack, int from, int to);

/* The top level's mean trip time. A trip without a journey counts as a very long one. */
double times_minutes(const IncrementalTimes *stack);

/* What a two-way route would take off that, leaving out any journey that boards it twice. If that
 * is less than `wanted`, the answer may be any figure from it up to `wanted`, and come sooner. */
double times_saving(IncrementalTimes *stack, const Route *route, double wanted);
