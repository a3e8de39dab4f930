/* What `plan` and `front` share: their common flags, and the start of a search. */
#pragma once

#include <jansson.h>

#include "api/search.h"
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

/* Opens the search, checks that each of `outputs` could be written under --out, and starts the
 * progress bar. Close the search even if this fails. */
bool start_search(SearchRun *run, SearchKind kind, const char *const *outputs, Error *error);

/* Fails, as bad input, unless each of the files could be written in the folder, which may be NULL.
 */
bool check_outputs(const char *folder, const char *const *outputs, Error *error);

/* A path under --out, to be freed. */
char *search_path(const SearchRun *run, const char *name);

/* For a route file, to be freed. */
char *search_title(const SearchRun *run, const char *aim);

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
