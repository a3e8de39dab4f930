/* The learned baseline of appendix A.3: an episode's expected cost, from its city and alpha. */
#pragma once

#include "engine/layers.h"
#include "engine/normaliser.h"
#include "transit/model/problem.h"

typedef struct {
    Parameters parameters;
    Normaliser normaliser;
    Perceptron net;
} Baseline;

void baseline_open(Baseline *baseline, Worker *worker);

/* A column of costs. `gradient` and `statistics` may be NULL. */
Tensor *baseline_predict(const Baseline *baseline, Tape *tape, int count, const Problem *problems,
                         float *gradient, Statistics *statistics);
