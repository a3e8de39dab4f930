/* What `plan` prints, and what it writes under --out both as it goes and at the end. */
#pragma once

#include "cli/commands.h"
#include "cli/search_flags.h"
#include "report/report.h"

extern const char *const PLAN_FILES[]; /* ends with NULL */

/* Start from all zeros but the run. */
typedef struct {
    SearchRun *run;
    int count, capacity;
    ProgressRow *progress;
    Network unsaved; /* the best so far, or empty once that is saved */
    double saved_at; /* seconds into the run */
} Journal;

void journal_free(Journal *journal);

/* A Keeper's function and a Watch's, each with a journal as its context. */
void journal_keep(void *context, const Solution *best);
void journal_listen(void *context, const Progress *progress);

/* Prints before it writes, so that a full disk does not lose the network. */
Status deliver_plan(Journal *journal, const PlanResult *result, Error *error);
