/* The best recipe: a policy first imitates annealing, and then goes on by REINFORCE. */
#pragma once

#include "train/minibatch.h"

/* Without a gradient it builds one network for each instance. Costs are shares of the teacher's,
 * and while it learns only some instances are measured. */
bool best_recipe_shard(const Learner *learner, Worker *worker, Shard *shard, Error *error);

/* The share of the recipe's rate for the step that follows so many. */
double best_recipe_rate(const Recipe *recipe, int steps, int steps_per_epoch);
