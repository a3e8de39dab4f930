/* What a run's files say of it: the recipe and the cities. Two runs that are described alike end
 * with the same weights. */
#pragma once

#include "train/trainer.h"

json_t *describe_run(const Trainer *trainer);

/* Fails, as bad input and naming each difference, unless the state in that file is of this run but
 * for its number of epochs. */
bool check_same_run(const Trainer *trainer, const Checkpoint *state, Error *error);
