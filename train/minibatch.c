#include "train/minibatch.h"

double draw_alpha(Rng *rng) {
    int kind = rng_below(rng, 3);
    return kind < 2 ? kind : rng_between(rng, 0, 1);
}

Problem minibatch_problem(const Learner *learner, Minibatch minibatch, int index, Rng *rng) {
    Augmentation change = minibatch.augment ? augmentation_draw(rng) : NO_AUGMENTATION;
    return (Problem){.city = dataset_city(learner->cities, minibatch.cities[index], change),
                     .limits = learner->recipe.limits,
                     .alpha = draw_alpha(rng),
                     .transfer = to_ticks(learner->recipe.transfer_minutes)};
}
