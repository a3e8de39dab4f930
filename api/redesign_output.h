/* What `redesign` writes. */
#pragma once

#include "api/journal.h"
#include "api/redesign.h"

/* `out` may be NULL. The job must stay open for as long as this is used. */
Destination redesign_destination(const RedesignJob *job, const char *out);

/* Has the journal follow the search. Returns the watch to search with. */
Watch redesign_follow(RedesignJob *job, Journal *journal);

/* service.csv, metrics.json, progress.csv and report.html, to the journal's destination. */
bool redesign_write(const RedesignJob *job, const Journal *journal, const Service *plan,
                    const json_t *metrics, Notes *notes, Error *error);
