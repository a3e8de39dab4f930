/* Where a training run's files go, and the care that is taken of what is there already. */
#pragma once

#include "base/inputs.h"
#include "base/lock.h"

typedef struct {
    char *policy, *state, *log, *curve;
    char *events_folder, *events; /* TensorBoard takes a folder for a run */
    Lock lock;
} RunFiles;

/* "a/seed3.safetensors" has "a/seed3.state", "a/seed3.log.csv", "a/seed3.events/" and
 * "a/seed3.curve.svg" beside it. The last is for the caller to draw. */
RunFiles run_files_new(const char *policy_path);
void run_files_free(RunFiles *files);

/* The rest do nothing but on the rank that speaks. */

/* Fails unless they could be written, and none is an input. Keeps other runs from them until they
 * are freed. */
bool run_files_claim(RunFiles *files, const Inputs *inputs, Error *error);

/* If they are of a run that has not finished, moves them to a folder and sets `backup` to its path,
 * to be freed. Otherwise sets it to NULL. */
bool run_files_set_aside(const RunFiles *files, char **backup, Error *error);
