/* What `redesign` prints. */
#pragma once

#include "api/redesign_output.h"
#include "cli/commands.h"
#include "cli/progress.h"

/* It must not move. */
typedef struct {
    const char *out;
    bool json;
    RedesignJob job;
    ProgressBar bar;
} RedesignRun;

/* Each prints before it writes, so that a full disk does not lose the result. */
Status deliver_service(const RedesignRun *run, const Journal *journal, const RedesignResult *result,
                       Error *error);
Status deliver_service_front(const RedesignRun *run, const Journal *journal,
                             const RedesignResult *result, Error *error);
