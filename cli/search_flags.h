/* What `plan` and `front` share: their common flags, and the start of a search. */
#pragma once

#include <jansson.h>

#include "api/search_output.h"
#include "cli/device_flags.h"
#include "cli/problem_flags.h"
#include "cli/progress.h"

/* Start from all zeros but the options' defaults. It must not move. */
typedef struct {
    SearchOptions options; /* as the flags gave them */
    const char *out;
    bool json;
    Search search;
    ProgressBar bar;
} SearchRun;

/* All but the problem's, --method and --out. */
void add_search_flags(Flags *flags, SearchRun *run);

/* One of those, which `redesign` has too. */
void add_flatten_flag(Flags *flags, PlanSettings *settings);

/* Opens the search, checks that its result could be written under --out, and starts the
 * progress bar. Close the search even if this fails. */
bool start_search(SearchRun *run, SearchKind kind, Error *error);

typedef struct {
    double began;
    const PlanSettings *settings;
    const Device *device;
    const Watch *watch;
    long tried;
} SearchFacts;

/* Each adds how a search was run. */
void describe_search(const SearchFacts *facts, json_t *object);
void search_describe(const SearchRun *run, long tried, json_t *object);
