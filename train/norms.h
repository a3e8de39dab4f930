/* The size of a policy's weights, or of their gradient, layer by layer. */
#pragma once

#include "engine/parameters.h"

/* A weight's group is the first part of its name, with the number after it if there is one:
 * "backbone.2" or "path". */
typedef struct {
    char name[sizeof((Parameter *)NULL)->name];
    int weights;
    double norm; /* Euclidean */
} GroupNorm;

/* `flat` is on the host, laid out as the parameters are. Fills in at most parameters->count groups,
 * in the order that they were declared, and returns how many. */
int group_norms(const Parameters *parameters, const float *flat, GroupNorm *groups);
