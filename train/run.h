/* Trains to the end of the recipe, saving often enough that a kill loses only seconds. */
#pragma once

#include "base/watch.h"
#include "train/run_files.h"
#include "train/trainer.h"

/* Continues from wherever the trainer is. If the watch stops it early, it saves the steps that
 * are complete, if any are, and returns true. */
bool run_training(Trainer *trainer, const RunFiles *files, const Watch *watch, Error *error);
