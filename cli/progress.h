/* Follows long work on standard error, and lets Ctrl-C stop it cleanly. */
#pragma once

#include "api/journal.h"

typedef struct {
    Watch watch; /* give this to the work */
    bool terminal, line_open;
    const char *stage;
    double stage_began, done_at_first, shown;
} ProgressBar;

/* From here on the first SIGINT or SIGTERM asks the work to stop, and a second ends the program. */
void progress_start(ProgressBar *bar, double deadline);

/* Call before printing anything else. */
void progress_clear(ProgressBar *bar);

/* One that follows the bar, and warns on standard error. */
Journal progress_journal(ProgressBar *bar, Destination destination, double began);
