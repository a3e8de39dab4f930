/* One suite for every back end: each operation, forward and backward, against its plain twin. */
#pragma once

#include "kernels/backend.h"

/* Runs a cmocka group and returns the number of tests that failed. */
int run_conformance(const Backend *backend);
