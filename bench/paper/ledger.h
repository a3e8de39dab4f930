/* The runs of the paper's experiments, kept in one CSV file so that they can stop and go on. */
#pragma once

#include "base/error.h"

/* A ledger can also hold one other city, which only its file's name tells apart. */
typedef enum {
    MANDL,
    MUMFORD0,
    MUMFORD1,
    MUMFORD2,
    MUMFORD3,
    BENCHMARKS,
    OTHER_CITY = BENCHMARKS
} Benchmark;

/* A method with its budget. The long ones run ten times the iterations. The last two are not the
 * paper's, and run for a given time. */
typedef enum {
    LC_100,
    EA,
    NEA,
    NEURAL_ONLY,
    PC_EA,
    NEA_LONG,
    PC_EA_LONG,
    LC_40K,
    ANNEAL,
    AUTO,
    VARIANTS
} Variant;

typedef enum { COST, TRIP_MINUTES, ROUTE_MINUTES, D0, D1, D2, DUN, FEASIBLE, FIGURES } Figure;

extern const char *const BENCHMARK_NAMES[BENCHMARKS + 1], *const VARIANT_NAMES[VARIANTS];

/* One cell of a table: runs that differ only in their seed. */
typedef struct {
    Benchmark city;
    Variant variant;
    int tenths; /* of alpha */
} Cell;

typedef struct {
    Cell cell;
    int seed;
    double figures[FIGURES];
} Result;

typedef struct {
    const char *path;
    int count;
    Result *results;
} Ledger;

/* A file that does not exist yet is an empty ledger. */
bool ledger_open(Ledger *ledger, const char *path, Error *error);
void ledger_close(Ledger *ledger);

bool ledger_has(const Ledger *ledger, Cell cell, int seed);

/* Also rewrites the file. */
bool ledger_add(Ledger *ledger, Result result, Error *error);

typedef struct {
    int count;
    double mean, deviation; /* of a sample, so over count - 1 */
} Summary;

/* Over a cell's runs, for the seeds that `peer` also has if it is not NULL. */
Summary ledger_summary(const Ledger *ledger, Cell cell, Figure figure, const Cell *peer);
