/* What `plan` prints. */
#pragma once

#include "cli/commands.h"
#include "cli/search_flags.h"

/* Prints before it writes, so that a full disk does not lose the network. */
Status deliver_plan(const SearchRun *run, const Journal *journal, const PlanResult *result,
                    Error *error);
