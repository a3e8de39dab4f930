/* Trains a policy and writes its files: the whole of `routeloom train`. */
#pragma once

#include "base/watch.h"
#include "kernels/device.h"
#include "train/recipe.h"

enum {
    MAX_EPOCHS = 100000,
    MAX_TRAINING_CITIES = 1000000,
    MAX_TRAINING_BATCH = 4096,
    MIN_ROLLOUTS = 2,
    MAX_ROLLOUTS = 256,
    MAX_ENTROPY = 100,
};

typedef struct {
    uint64_t seed;
    int recipe;  /* a RecipeKind */
    bool resume; /* go on from the state beside `out`, if there is one */

    /* Each of these keeps the recipe's own value while it is as train_defaults leaves it. */
    const char *policy; /* the name of one of MODELS */
    int epochs, cities, batch_size;
    int rollouts;   /* only for the best recipe */
    double entropy; /* likewise */

    const char *data; /* optional: a data set to train on, in place of `cities` */
    const char *out;  /* the policy's file, or NULL for seedN.safetensors */
} TrainOptions;

TrainOptions train_defaults(void);

/* How far a run has come. */
typedef struct {
    int cities; /* to train on, without those for validation */
    int steps, total_steps;
    int epoch, epochs;      /* finished, and in all */
    int best_epoch;         /* 0 until one has finished, and until then no policy is written */
    double validation_cost; /* of the last finished epoch */
    double best_cost;       /* of the best one */
} TrainStatus;

/* Either function may be NULL. The watch hears of every step. */
typedef struct {
    /* Before the first step. `missing_state` is the file that `resume` did not find, or NULL. */
    void (*begin)(void *context, const TrainStatus *status, const char *missing_state);
    void (*end_epoch)(void *context, const TrainStatus *status);
    void *context;
} TrainListener;

typedef struct {
    TrainStatus status;
    char *checkpoint, *log; /* paths */
} TrainResult;

/* Fails, as bad input, on options that are out of range or do not go together. */
bool train_check(const TrainOptions *options, Error *error);

/* A run that the watch stops succeeds with fewer steps than its total, and can be resumed. Free the
 * result even after a failure. */
bool train_policy(const Device *device, const TrainOptions *options, const Watch *watch,
                  TrainListener listener, TrainResult *result, Error *error);
void train_result_free(TrainResult *result);
