/* Everything that decides what weights a training run ends with. */
#pragma once

#include <jansson.h>

#include "infer/models/model.h"
#include "transit/model/problem.h"

typedef enum { RECIPE_PAPER, RECIPE_BEST, RECIPE_SAVINGS } RecipeKind;
extern const char *const RECIPE_NAMES[]; /* ends with NULL */

typedef enum { OPTIMISER_ADAM, OPTIMISER_ADAMW } Optimiser;
extern const char *const OPTIMISER_NAMES[]; /* ends with NULL */

enum { MAX_RECIPE_SCALARS = 16 };

/* Those of the best recipe. */
enum { ROUTE_IMITATION, LINE_IMITATION, DECISION_ENTROPY, ROUTE_GAIN, LINE_GAIN, BEST_SCALARS };

typedef struct {
    RecipeKind kind;
    uint64_t seed;
    const Model *policy;
    ModelConfig config; /* all zeros for the model's own */
    bool warm_start;    /* from the weights with that checksum; trainer_start_from sets both */
    uint32_t init_checksum;
    int cities, stops; /* unless there is a data set; 0 stops lets them vary */
    int epochs, batch_size;
    int passes;    /* over the cities, in each epoch */
    Limits limits; /* each that is 0 is drawn for a varied city, and the paper's for a data set */
    double transfer_minutes;
    double policy_rate, policy_decay, baseline_rate, baseline_decay, max_norm;
    double rate_fade;    /* a factor on the policy's rate, for each epoch */
    Optimiser optimiser; /* the policy's */

    /* Optional: names for the first of a Tally's `scalars`. Ends with NULL. */
    const char *const *scalar_names;

    int imitation_epochs; /* for the best recipe: those before REINFORCE begins */
    int builds;           /* for the savings recipe: routes of each city to learn from */
    int rollouts;         /* for both: that share a baseline */
    double entropy;       /* the weight of its bonus */
} Recipe;

enum { MIN_TRAINING_CITIES = 10 };

/* Every seed trains on the same cities. */
enum { PAPER_STOPS = 20, FEWEST_VARIED_STOPS = 20, MOST_VARIED_STOPS = 150, DATA_SEED = 0 };

/* Table 7 of the paper. */
Recipe paper_recipe(uint64_t seed);
Recipe best_recipe(uint64_t seed);
Recipe savings_recipe(uint64_t seed); /* the best of release 0.1.0 */

static inline ModelConfig recipe_config(const Recipe *recipe) {
    return recipe->config.width ? recipe->config : recipe->policy->config;
}

json_t *recipe_to_json(const Recipe *recipe);

/* Just its keys for the policy's shape, of which there are none without a backbone. */
json_t *recipe_shape_to_json(const Recipe *recipe);
