/* Runs the paper's experiments, a whole run to a thread, and enters the results in a ledger. */
#pragma once

#include "bench/paper/ledger.h"
#include "kernels/backend.h"

#define ONLY(item) (1U << (item))

/* Every combination of these sets. */
typedef struct {
    unsigned cities, variants, tenths;
} Grid;

enum {
    ALL_CITIES = ONLY(BENCHMARKS) - 1,
    LARGE_CITIES = ONLY(MUMFORD1) | ONLY(MUMFORD2) | ONLY(MUMFORD3),
    THREE_ALPHAS = ONLY(0) | ONLY(5) | ONLY(10),
    ALL_ALPHAS = ONLY(11) - 1,
};

typedef struct {
    const Backend *backend;
    const char *data; /* the folder of public data */
    const char
        *checkpoint; /* a file for every seed, or a folder with a seedN.safetensors for each */
    bool checkpoint_each;
    int seed_count;
    const int *seeds;
} Laboratory;

/* Skips what the ledger has. */
bool run_experiments(const Laboratory *lab, Grid grid, Ledger *ledger, Error *error);
