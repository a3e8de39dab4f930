/* How much riders wait, as a sum over pairs of runs that depends on the difference of their
 * offsets.
 *
 * Two runs repeat together with a period g, the greatest common divisor of their headways, and only
 * offsets modulo g matter. If one leaves a stop x after the other, a rider who would take either
 * saves x (g - x) / the longer headway. A rider who changes, and is ready x before the second
 * leaves, waits x more than the least. Riders are those of the door-to-door model. */
#pragma once

#include "transit/eval/service_score.h"

enum { PHASES = 120 };

typedef struct {
    int first, second;   /* runs */
    int period;          /* seconds */
    float waits[PHASES]; /* riders x seconds, by the second's offset less the first's, over a period
                          */
} PairWaits;

typedef struct {
    int count;
    PairWaits *pairs; /* to be freed */
} PairList;

/* `headways` is [runs], in seconds. Leaves out pairs whose period is too short to matter. */
PairList pair_waits(const City *city, const ServiceRuns *runs, const int *headways,
                    Perception perception);

static inline int phase_of(long seconds, int period) {
    return (int)((seconds % period + period) % period * PHASES / period);
}
