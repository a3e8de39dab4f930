/* What the kinds of `import` share. Each is in a file of its own. */
#pragma once

#include "cli/commands.h"
#include "datasets/import/demand.h"
#include "datasets/import/finish.h"
#include "datasets/import/gtfs/timetable.h"
#include "datasets/import/output.h"

/* Start from all zeros. */
typedef struct {
    Import import;
    const char *out, *title;
    bool json;
} ImportJob;

/* Each adds its flags, parses them with parse_import_flags and fills in job->import. */
bool run_import_gtfs(Flags *flags, ImportJob *job, Error *error);
bool run_import_zones(Flags *flags, ImportJob *job, Error *error);
bool run_import_tntp(Flags *flags, ImportJob *job, Error *error);

/* --day and --window. */
void add_timetable_flags(Flags *flags, TimetableOptions *options);

/* The sources of demand, the model's settings, --symmetric and --drop-unserved. */
void add_demand_flags(Flags *flags, DemandOptions *demand, FinishOptions *finish);
bool check_demand_flags(const Flags *flags, Error *error);

/* Fails if the flag is given though it would do nothing, which `useful` says and `with` explains.
 */
bool check_useful(const Flags *flags, const char *name, bool useful, const char *with,
                  Error *error);

/* Adds --out, --title, the limits and --json, and parses. */
bool parse_import_flags(Flags *flags, ImportJob *job, Error *error);

/* Skipped rows and notes, to standard error. */
void print_warnings(Import *import);

void print_summary(const ImportJob *job);
