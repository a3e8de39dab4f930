/* Trains a policy and writes its files: the whole of `routeloom train`. */
#pragma once

#include "api/train_options.h"
#include "base/watch.h"
#include "kernels/device.h"

/* How far a run has come. */
typedef struct {
    int cities; /* to train on, without those for validation */
    int steps, total_steps;
    int epoch, epochs;      /* finished, and in all */
    int best_epoch;         /* 0 until one has finished, and until then no policy is written */
    double validation_cost; /* of the last finished epoch */
    double best_cost;       /* of the best one */
} TrainStatus;

/* Each function may be NULL. The watch hears of every step. */
typedef struct {
    /* Before the first step. `missing_state` is the file that `resume` did not find, or NULL. */
    void (*begin)(void *context, const TrainStatus *status, const char *missing_state);
    void (*end_epoch)(void *context, const TrainStatus *status);
    void *context;
    /* Such as that the backbone has collapsed, or where an earlier run's files were moved. */
    void (*warn)(void *context, const char *warning);
} TrainListener;

typedef struct {
    TrainStatus status;
    char *checkpoint, *log, *events; /* paths; the last is of TensorBoard's folder */
} TrainResult;

/* A run that the watch stops succeeds with fewer steps than its total, and can be resumed. Free the
 * result even after a failure. */
bool train_policy(const Device *device, const TrainOptions *options, const Watch *watch,
                  TrainListener listener, TrainResult *result, Error *error);
void train_result_free(TrainResult *result);
