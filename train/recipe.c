#include "train/recipe.h"

#include <inttypes.h>
#include <string.h>

static const char POLICY_IF_UNSTATED[] = "gatv2"; /* in a stored recipe */

const char *const RECIPE_NAMES[] = {[RECIPE_PAPER] = "paper", [RECIPE_BEST] = "best", NULL};

Recipe paper_recipe(uint64_t seed) {
    return (Recipe){.seed = seed,
                    .policy = &gatv2_model,
                    .cities = 32768,
                    .epochs = 5,
                    .batch_size = 64,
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
                    .policy = &savings_model,
                    .cities = 4096,
                    .epochs = 5,
                    .batch_size = 8,
                    .limits = paper_recipe(seed).limits,
                    .transfer_minutes = 5,
                    .policy_rate = 0.015,
                    .max_norm = 1,
                    .rate_fade = 0.5,
                    .builds = 4,
                    .rollouts = 12,
                    .entropy = 0.025};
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
    if (strcmp(recipe->policy->name, POLICY_IF_UNSTATED) != 0)
        json_object_set_new(all, "policy", json_string(recipe->policy->name));
    if (recipe->kind == RECIPE_BEST)
        json_object_update_new(all,
                               json_pack("{s:f, s:i, s:i, s:f}", "rate_fade", recipe->rate_fade,
                                         "builds", recipe->builds, "rollouts", recipe->rollouts,
                                         "entropy", recipe->entropy));
    return all;
}
