#include "train/recipe.h"

#include <inttypes.h>

Recipe paper_recipe(uint64_t seed) {
    return (Recipe){.seed = seed,
                    .epochs = 5,
                    .batch_size = 64,
                    .limits = {.routes = 10, .min_stops = 2, .max_stops = 12},
                    .transfer_minutes = 5,
                    .policy_rate = 0.0016,
                    .policy_decay = 8.4e-4,
                    .baseline_rate = 5e-4,
                    .baseline_decay = 0.01,
                    .max_norm = 1};
}

json_t *recipe_to_json(const Recipe *recipe) {
    /* The seed is text, since JSON's numbers cannot hold all 64 bits. */
    return json_pack("{s:s, s:o, s:i, s:i, s:i, s:i, s:i, s:f, s:f, s:f, s:f, s:f, s:f}", "name",
                     "paper", "seed", json_sprintf("%" PRIu64, recipe->seed), "epochs",
                     recipe->epochs, "batch_size", recipe->batch_size, "routes",
                     recipe->limits.routes, "min_stops", recipe->limits.min_stops, "max_stops",
                     recipe->limits.max_stops, "transfer_minutes", recipe->transfer_minutes,
                     "policy_rate", recipe->policy_rate, "policy_decay", recipe->policy_decay,
                     "baseline_rate", recipe->baseline_rate, "baseline_decay",
                     recipe->baseline_decay, "max_norm", recipe->max_norm);
}
