/* What `plan` and `front` share: their common flags, and all that a search needs loaded. */
#pragma once

#include <jansson.h>

#include "cli/device_flags.h"
#include "cli/problem_flags.h"
#include "cli/progress.h"
#include "evo/plan.h"

extern const char *const METHOD_NAMES[]; /* by Method; ends with NULL */

/* Start from all zeros but `began`. It must not move. */
typedef struct {
    double began;
    ProblemFlags problem_flags;
    DeviceFlags device_flags;
    PlanSettings settings; /* 0 where no flag was given, until search_open */
    const char *start_path, *checkpoint, *out;
    double time_limit;
    bool json;

    Problem problem;
    Network start;
    Device device;
    Policy policy;
    ProgressBar bar;
} Search;

/* All but the problem's, --method and --out. */
void add_search_flags(Flags *flags, Search *search);

/* Loads what the flags name, checks that each of `outputs` could be written under --out, and starts
 * the progress bar. Annealing without a limit gets `patience` times the suitable seconds. Close a
 * search even if it failed to open. */
bool search_open(Search *search, const char *const *outputs, double patience, Error *error);
void search_close(Search *search);

/* NULL where `auto` does without one. */
const Policy *search_policy(const Search *search);

/* A path under --out, to be freed. */
char *search_path(const Search *search, const char *name);

/* For a route file, to be freed. */
char *search_title(const Search *search, const char *aim);

/* Adds how the search was run. */
void search_describe(const Search *search, long tried, json_t *object);
