#include "train/recipe.h"

#include <inttypes.h>

const char *const RECIPE_NAMES[] = {
    [RECIPE_PAPER] = "paper", [RECIPE_BEST] = "best", [RECIPE_SAVINGS] = "savings", NULL};
const char *const OPTIMISER_NAMES[] = {
    [OPTIMISER_ADAM] = "adam", [OPTIMISER_ADAMW] = "adamw", NULL};

static const char *const BEST_RECIPE_SCALARS[BEST_SCALARS + 1] = {
    [ROUTE_IMITATION] = "route_imitation_loss",
    [LINE_IMITATION] = "line_imitation_loss",
    [DECISION_ENTROPY] = "decision_entropy",
    [ROUTE_GAIN] = "route_offer_gain",
    [LINE_GAIN] = "line_offer_gain"};

/* As train/shared_baseline.c fills them in. */
static const char *const SHARED_BASELINE_SCALARS[] = {"route_entropy", NULL};

Recipe paper_recipe(uint64_t seed) {
    return (Recipe){.seed = seed,
                    .policy = &gatv2_model,
                    .cities = 32768,
                    .stops = PAPER_STOPS,
                    .epochs = 5,
                    .batch_size = 64,
                    .passes = 1,
                    .limits = {.routes = 10, .min_stops = 2, .max_stops = 12},
                    .transfer_minutes = 5,
                    .policy_rate = 0.0016,
                    .policy_decay = 8.4e-4,
                    .baseline_rate = 5e-4,
                    .baseline_decay = 0.01,
                    .max_norm = 1,
                    .rate_fade = 1};
}

Recipe best_recipe(uint64_t seed) {
    return (Recipe){.kind = RECIPE_BEST,
                    .seed = seed,
                    .policy = &links_model,
                    .cities = 2000,
                    .epochs = 12,
                    .batch_size = 8,
                    .passes = 8,
                    .transfer_minutes = 5,
                    .policy_rate = 0.003,
                    .policy_decay = 0.01,
                    .max_norm = 1,
                    .rate_fade = 0.5,
                    .optimiser = OPTIMISER_ADAMW,
                    .imitation_epochs = 8,
                    .rollouts = 6,
                    .entropy = 0.02,
                    .scalar_names = BEST_RECIPE_SCALARS};
}

Recipe savings_recipe(uint64_t seed) {
    return (Recipe){.kind = RECIPE_SAVINGS,
                    .seed = seed,
                    .policy = &savings_model,
                    .cities = 4096,
                    .epochs = 5,
                    .batch_size = 8,
                    .passes = 1,
                    .transfer_minutes = 5,
                    .policy_rate = 0.015,
                    .max_norm = 1,
                    .rate_fade = 0.5,
                    .builds = 4,
                    .rollouts = 12,
                    .entropy = 0.025,
                    .scalar_names = SHARED_BASELINE_SCALARS};
}

json_t *recipe_shape_to_json(const Recipe *recipe) {
    ModelConfig config = recipe_config(recipe);
    return config.width ? model_config_to_json(config) : json_object();
}

json_t *recipe_to_json(const Recipe *recipe) {
    /* The seed is text, since JSON's numbers cannot hold all 64 bits. */
    json_t *all = json_pack(
        "{s:s, s:o, s:i, s:i, s:i, s:i, s:i, s:f, s:f, s:f, s:f, s:f, s:f}", "name",
        RECIPE_NAMES[recipe->kind], "seed", json_sprintf("%" PRIu64, recipe->seed), "epochs",
        recipe->epochs, "batch_size", recipe->batch_size, "routes", recipe->limits.routes,
        "min_stops", recipe->limits.min_stops, "max_stops", recipe->limits.max_stops,
        "transfer_minutes", recipe->transfer_minutes, "policy_rate", recipe->policy_rate,
        "policy_decay", recipe->policy_decay, "baseline_rate", recipe->baseline_rate,
        "baseline_decay", recipe->baseline_decay, "max_norm", recipe->max_norm);
    json_object_update_new(all,
                           json_pack("{s:s, s:s}", "optimiser", OPTIMISER_NAMES[recipe->optimiser],
                                     "policy", recipe->policy->name));
    json_object_update_new(all, recipe_shape_to_json(recipe));
    if (recipe->warm_start)
        json_object_set_new(all, "init_crc32", json_sprintf("%08" PRIx32, recipe->init_checksum));
    if (recipe->kind == RECIPE_BEST)
        json_object_update_new(
            all, json_pack("{s:f, s:i, s:i, s:i, s:f}", "rate_fade", recipe->rate_fade, "passes",
                           recipe->passes, "imitation_epochs", recipe->imitation_epochs, "rollouts",
                           recipe->rollouts, "entropy", recipe->entropy));
    if (recipe->kind == RECIPE_SAVINGS)
        json_object_update_new(all,
                               json_pack("{s:f, s:i, s:i, s:f}", "rate_fade", recipe->rate_fade,
                                         "builds", recipe->builds, "rollouts", recipe->rollouts,
                                         "entropy", recipe->entropy));
    return all;
}
