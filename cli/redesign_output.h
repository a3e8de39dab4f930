/* What `redesign` prints, and what it writes under --out. */
#pragma once

#include "api/redesign.h"
#include "cli/commands.h"
#include "cli/journal.h"

/* It must not move. */
typedef struct {
    const char *out;
    bool json;
    RedesignJob job;
    ProgressBar bar;
} RedesignRun;

extern const char *const REDESIGN_FILES[]; /* ends with NULL */

NetworkWriter service_writer(const RedesignRun *run);

/* Each prints before it writes, so that a full disk does not lose the result. */
Status deliver_service(const RedesignRun *run, const Journal *journal, const RedesignResult *result,
                       Error *error);
Status deliver_service_front(const RedesignRun *run, const RedesignResult *result, Error *error);
