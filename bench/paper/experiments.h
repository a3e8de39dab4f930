/* Runs experiments, a whole run to a thread, and enters the results in a ledger. */
#pragma once

#include "bench/paper/ledger.h"
#include "kernels/backend.h"

#define ONLY(item) (1U << (item))

enum {
    ALL_CITIES = ONLY(BENCHMARKS) - 1,
    LARGE_CITIES = ONLY(MUMFORD1) | ONLY(MUMFORD2) | ONLY(MUMFORD3),
    THREE_ALPHAS = ONLY(0) | ONLY(5) | ONLY(10),
    ALL_ALPHAS = ONLY(11) - 1,
    PAPER_METHODS = ONLY(LC_100) | ONLY(EA) | ONLY(NEA) | ONLY(PC_EA),
    TIMED = ONLY(ANNEAL) | ONLY(AUTO),
    WITHOUT_POLICY = ONLY(PC_EA) | ONLY(PC_EA_LONG) | ONLY(ANNEAL),
};

/* What all the experiments share. */
typedef struct {
    const Backend *backend;
    int seed_count;
    int *seeds;
    double seconds; /* of each timed run */
} Laboratory;

/* For a device's name and a text such as "0 1 2". Close it even after a failure. */
bool laboratory_open(Laboratory *lab, const char *device, const char *seeds, Error *error);
void laboratory_close(Laboratory *lab);

/* One policy on one city, at every combination of the variants, alphas and seeds. */
typedef struct {
    const char *folder, *name; /* the city's */
    const char *checkpoint;    /* NULL for the built-in policy */
    bool checkpoint_each;      /* it is a folder, with a seedN.safetensors for each seed */
    bool flatten;
    Benchmark city;
    unsigned variants, tenths;
    Ledger *ledger;
} Experiment;

/* Under the folder of public data; to be freed. */
char *benchmark_folder(const char *data, Benchmark city);

/* Skips what the ledgers have. List the largest city first, so that the threads finish together.
 * The timed runs come last, one at a time and each on all threads. */
bool run_experiments(const Laboratory *lab, int count, const Experiment *experiments, Error *error);
