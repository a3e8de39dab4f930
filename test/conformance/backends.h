/* The CPU paths that tests run. */
#pragma once

#include "kernels/backend.h"

enum { MAX_TESTED_BACKENDS = MAX_CPU_BACKENDS + 1 };

/* Those of cpu_backends, and last the AVX-512 path on emulated instructions, which runs anywhere.
 * Returns how many. */
int tested_backends(const Backend *found[MAX_TESTED_BACKENDS]);
