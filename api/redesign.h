/* The job `redesign`: its defaults and checks, what it loads, and what it has to say of a result.
 */
#pragma once

#include "api/redesign_options.h"
#include "api/search.h"
#include "evo/redesign/redesign.h"

/* It must not move. */
typedef struct {
    RedesignOptions options; /* with all defaults filled in */
    double began, deadline;  /* by clock_seconds; the deadline is 0 if there is none */
    Problem problem;         /* for its city */
    CityInfo info;
    ServiceRules rules;
    NamedRules named;
    Service today, start; /* either may be empty */
    ServiceProblem service;
    RedesignSettings settings;
    Device device;
    Policy policy;
    Inputs inputs; /* all but the start */
} RedesignJob;

/* Close a job even if it failed to open. */
bool redesign_open(RedesignJob *job, const RedesignOptions *options, Notes *notes, Error *error);
void redesign_close(RedesignJob *job);

typedef struct {
    Redesign search;
    Service service; /* the best, which for a front is that of its cheap end */
    Notes broken;    /* a sentence on each budget or rule that was not met, and what would do */
} RedesignResult;

/* Takes the watch's signal and listener, and the job's own deadline. Free the result even after a
 * failure. */
bool redesign_run(RedesignJob *job, Watch watch, RedesignResult *result, Error *error);
void redesign_result_free(RedesignResult *result);
