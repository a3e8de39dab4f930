/* What `plan` prints, and what it writes under --out. */
#pragma once

#include "cli/commands.h"
#include "cli/journal.h"
#include "cli/search_flags.h"

extern const char *const PLAN_FILES[]; /* ends with NULL */

/* A NetworkWriter's function, with a SearchRun as its context. */
bool write_planned_routes(const void *context, const Network *network, const char *path,
                          Error *error);

/* Prints before it writes, so that a full disk does not lose the network. */
Status deliver_plan(const SearchRun *run, const Journal *journal, const PlanResult *result,
                    Error *error);
