/* Our side of the cross-check of single operations and of backbones in several shapes. */
#pragma once

#include "engine/checkpoint.h"
#include "kernels/backend.h"

enum { OPERATION_TRIALS = 12 };

/* Fills an empty record for bench/peer/operations.py. The note "trial" says what was run. Beside
 * the inputs are the output "y", a random "dy", and for each input x that has one, "gradient.x". */
bool run_operation_trial(const Backend *backend, int index, Checkpoint *record, Error *error);
