/* Writes a report on route files, service files or both. */
#pragma once

#include "api/score.h"

typedef struct {
    ScoreOptions score;
    FleetRules fleet; /* its layover comes from score.service */
    int path_count;
    const char *const *paths; /* the others are compared with the first */
    const char *out;

    /* Each may be NULL: for the city's name, the files' names, and any files beside them. */
    const char *title;
    const char *names; /* joined by commas */
    const char *progress, *front;
} ReportOptions;

/* All but the city and the paths. */
ReportOptions report_defaults(void);

/* A new object with the figures of docs/report.md, or NULL. Beside a service, routes run at the
 * headways that their riders would need. `notes` may be NULL. */
json_t *report_files(const ReportOptions *options, Notes *notes, Error *error);

/* Notes, and returns, whether a route's estimated headway is under a minute. `routes` has their
 * figures. */
bool note_short_headway(Notes *notes, const json_t *routes, const FleetRules *rules);
