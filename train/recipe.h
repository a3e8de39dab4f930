/* Everything that decides what weights a training run ends with. */
#pragma once

#include <jansson.h>

#include "infer/models/model.h"
#include "transit/model/problem.h"

typedef enum { RECIPE_PAPER, RECIPE_BEST } RecipeKind;
extern const char *const RECIPE_NAMES[]; /* ends with NULL */

typedef struct {
    RecipeKind kind;
    uint64_t seed;
    const Model *policy;
    int cities; /* unless there is a data set */
    int epochs, batch_size;
    Limits limits; /* for the cities of a data set */
    double transfer_minutes;
    double policy_rate, policy_decay, baseline_rate, baseline_decay, max_norm;
    double rate_fade; /* a factor on the policy's rate, for each epoch */

    /* For train/shared_baseline.h. */
    int builds;     /* routes of each city to learn from */
    int rollouts;   /* from each of those states */
    double entropy; /* the weight of its bonus */
} Recipe;

enum { MIN_TRAINING_CITIES = 10 };

/* Every seed trains on the same cities. */
enum { PAPER_STOPS = 20, DATA_SEED = 0 };

/* Table 7 of the paper. */
Recipe paper_recipe(uint64_t seed);
Recipe best_recipe(uint64_t seed);

json_t *recipe_to_json(const Recipe *recipe);
