/* The three files of a training run: the policy, the state to resume from, and the log. */
#pragma once

#include "train/trainer.h"

/* The best epoch's weights. At least one epoch must have ended. */
bool write_best_policy(const Trainer *trainer, const char *path, Error *error);

bool write_state(const Trainer *trainer, const char *path, Error *error);

/* Into a new trainer. The state must come from the same recipe and cities, but for the epochs. */
bool read_state(Trainer *trainer, const char *path, Error *error);

/* Whether the file is the state of a run that took all its steps. */
bool state_is_finished(const char *path);

bool write_log(const Trainer *trainer, const char *path, Error *error);

/* Fails, as bad input, unless every rank is at the same step of the same run. */
bool check_ranks_agree(const Trainer *trainer, Error *error);

/* Release 0.1.0 called that recipe best. False if there is no such state. */
bool state_is_of_savings_recipe(const char *path);
