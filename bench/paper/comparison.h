/* The tables of `make eval`. */
#pragma once

#include <stdio.h>

#include "bench/paper/experiments.h"

/* Each city has an experiment for each policy, and then one for the methods that use none. */
typedef struct {
    int cities, policies;
    char *const *labels;     /* [policies] */
    Experiment *experiments; /* [cities][policies + 1] */
    unsigned variants, tenths;
} Comparison;

static inline Experiment *comparison_at(const Comparison *comparison, int city, int policy) {
    return comparison->experiments + (size_t)city * (comparison->policies + 1) + policy;
}

/* One policy beside the paper's figures, or several side by side; then the means over alpha. */
void write_comparison(FILE *out, const Comparison *all);
