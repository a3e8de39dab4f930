/* Writes a report on route files, service files or both. */
#pragma once

#include "api/score.h"
#include "base/inputs.h"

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
    const char *centre; /* a stop's id; NULL for the busiest */
} ReportOptions;

/* All but the city and the paths. */
ReportOptions report_defaults(void);

/* A new object with the figures of docs/report.md, or NULL. Beside a service, routes run at the
 * headways that their riders would need. `notes` may be NULL. */
json_t *report_files(const ReportOptions *options, Notes *notes, Error *error);

/* Fails if `out` is a file that was read, or one of those that the city's city.json names. */
bool check_output(Inputs *read, const char *city_path, const CityInfo *info, const char *out,
                  Error *error);

/* Notes, and returns, whether a route's estimated headway is under a minute. `routes` has their
 * figures. */
bool note_short_headway(Notes *notes, const json_t *routes, const FleetRules *rules);
