/* Follows a search as it runs: keeps the rows of progress.csv, and saves the best so far. */
#pragma once

#include "cli/progress.h"
#include "report/front_files.h"
#include "report/report.h"

/* Start from all zeros but the first four. It must not move. */
typedef struct {
    ProgressBar *bar;
    double began;
    char *path; /* owned; NULL to save nothing. It differs from the result's, so that an earlier
                   run's files stay a matching set until the end */
    NetworkWriter writer;

    int count, capacity;
    ProgressRow *progress;
    Network unsaved; /* the best so far, or empty once that is saved */
    double saved_at; /* seconds into the run */
} Journal;

/* The bar's watch, which now also gives the journal its chances to save. */
Watch journal_watch(Journal *journal);

/* A new best network. The row's seconds are filled in; it may be NULL if that is infeasible. */
void journal_note(Journal *journal, const Network *network, const ProgressRow *row);

/* Once the result is written, the file of the best so far is removed. */
void journal_close(Journal *journal, bool written);
