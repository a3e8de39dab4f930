#include "cli/recipe_flags.h"

#include "train/trainer.h"

void add_recipe_flags(Flags *flags, RecipeFlags *values) {
    Recipe *given = &values->given;
    for (int i = 0; MODELS[i]; i++)
        values->policy_names[i] = MODELS[i]->name;
    ADD_FLAGS(flags,
              {"--recipe", "R", .choice = &values->kind, .choices = RECIPE_NAMES,
               .fallback = "paper",
               .help = "the paper's, or ours, which made the built-in policy; it sets the defaults "
                       "of the next six"},
              {"--policy", "P", .choice = &values->policy, .choices = values->policy_names,
               .help = "the paper's network or ours"},
              {"--epochs", "N", .integer = &given->epochs, .least = 1, .most = 100000,
               .help = "passes over the cities; the best on validation is kept"},
              {"--cities", "N", .integer = &given->cities, .least = MIN_TRAINING_CITIES,
               .most = 1000000, .help = "synthetic cities to make; a tenth is for validation"},
              {"--batch-size", "N", .integer = &given->batch_size, .least = 1, .most = 4096,
               .help = "cities for each update"},
              {"--rollouts", "N", .integer = &given->rollouts, .least = 2, .most = 256,
               .help = "for best: routes that are tried from one state"},
              {"--entropy", "W", .real = &given->entropy, .least = 0, .most = 100,
               .help = "for best: the bonus for unlikely routes"});
}

bool choose_recipe(const Flags *flags, const RecipeFlags *values, uint64_t seed, Recipe *recipe,
                   Error *error) {
    const Recipe *given = &values->given;
    *recipe = (values->kind == RECIPE_BEST ? best_recipe : paper_recipe)(seed);
    recipe->policy = flags_given(flags, "--policy") ? MODELS[values->policy] : recipe->policy;
    recipe->epochs = given->epochs ? given->epochs : recipe->epochs;
    recipe->cities = given->cities ? given->cities : recipe->cities;
    recipe->batch_size = given->batch_size ? given->batch_size : recipe->batch_size;

    bool entropy = flags_given(flags, "--entropy");
    recipe->rollouts = given->rollouts ? given->rollouts : recipe->rollouts;
    recipe->entropy = entropy ? given->entropy : recipe->entropy;
    return recipe->kind == RECIPE_BEST || !(given->rollouts || entropy) ||
           fail_input(error, "--rollouts and --entropy go with --recipe best");
}
