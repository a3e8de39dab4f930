/* Annealing, as the teacher of a policy. */
#pragma once

#include "train/instance.h"

/* Anneals on this thread alone, with no policy, for a fixed number of sweeps. `network` gets the
 * routes, or none if nothing feasible was found. The caller frees it. */
bool solve_instance(Instance *instance, const Watch *watch, Network *network, Error *error);
