/* Shapes past the sizes at which the CUDA launchers change their plan, against the plain twins. */
#pragma once

#include "kernels/backend.h"

/* Runs a cmocka group and returns the number of tests that failed. */
int run_large_shapes(const Backend *backend);
