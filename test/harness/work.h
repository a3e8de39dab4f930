/* Small trainings and plans, to run on a back end of the test's choice. */
#pragma once

#include "evo/plan.h"
#include "train/trainer.h"

typedef struct {
    Device device;
    Dataset *cities;
    Trainer *trainer;
} Training;

/* Calibrated, with two epochs of three steps to go. Close it even if this fails. */
bool training_open(Training *training, const Backend *backend, Recipe recipe, int batch_size,
                   Error *error);
void training_close(Training *training);

/* Each weight matrix on its own scale, but for those whose gradient is only rounding noise. */
void assert_same_gradients(const Parameters *parameters, const float *actual,
                           const float *expected);

/* Takes a step of each, and asserts that their costs, losses, gradients and weights agree. */
void assert_same_step(Training *tried, Training *known);

typedef struct {
    int stops;
    Limits limits;
    PlanSettings settings;
    const char *checkpoint; /* or NULL for seeded random weights */
    bool indifferent;       /* weights of zero, so that all choices are equally likely */
} PlanTask;

/* Plans for a seeded synthetic city. Free plan->best even after a failure. */
bool plan_on(const Device *device, PlanTask task, Plan *plan, Error *error);
