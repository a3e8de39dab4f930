/* Trains to the end of the recipe, saving often enough that a kill loses only seconds. */
#pragma once

#include "base/watch.h"
#include "train/trainer.h"

typedef struct {
    char *policy, *state, *log, *curve;
} RunFiles;

/* "a/seed3.safetensors" has "a/seed3.state", "a/seed3.log.csv" and "a/seed3.curve.svg" beside it.
 * The last is for the caller to draw. */
RunFiles run_files_new(const char *policy_path);
void run_files_free(RunFiles *files);

/* Finds out whether they could be written. */
bool run_files_check(const RunFiles *files, Error *error);

/* Continues from wherever the trainer is. If the watch stops it early, it saves the steps that
 * are complete, if any are, and returns true. */
bool run_training(Trainer *trainer, const RunFiles *files, const Watch *watch, Error *error);
