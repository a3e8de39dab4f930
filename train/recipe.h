/* Everything that decides what weights a training run ends with. */
#pragma once

#include <jansson.h>

#include "transit/problem.h"

typedef struct {
    uint64_t seed;
    int epochs, batch_size;
    Limits limits;
    double transfer_minutes;
    double policy_rate, policy_decay, baseline_rate, baseline_decay, max_norm;
} Recipe;

/* The paper's data set: every seed trains on the same cities. */
enum { PAPER_CITIES = 32768, PAPER_STOPS = 20, PAPER_DATA_SEED = 0 };

/* Table 7 of the paper. */
Recipe paper_recipe(uint64_t seed);

json_t *recipe_to_json(const Recipe *recipe);
