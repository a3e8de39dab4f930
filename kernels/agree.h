/* A quick comparison of two back ends, to run before trusting an unfamiliar device. */
#pragma once

#include "kernels/backend.h"

/* Runs every kernel, forward and backward, on the same small inputs on both back ends. Returns
 * false, naming the first result that differs, or with the failure of either back end. */
bool backends_agree(const Backend *candidate, const Backend *trusted, Error *error);
