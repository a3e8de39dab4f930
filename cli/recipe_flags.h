/* The flags of `train` that decide what weights it ends with. */
#pragma once

#include "cli/flags.h"
#include "train/recipe.h"

typedef struct {
    int kind, policy;
    const char *policy_names[MAX_MODELS + 1];
    Recipe given; /* only where a flag was */
} RecipeFlags;

void add_recipe_flags(Flags *flags, RecipeFlags *values);

/* The named recipe, with whatever the other flags change. */
bool choose_recipe(const Flags *flags, const RecipeFlags *values, uint64_t seed, Recipe *recipe,
                   Error *error);
