/* What the kinds of `import` share. Each is in a file of its own. */
#pragma once

#include "api/import.h"
#include "cli/commands.h"

/* Start from all zeros. */
typedef struct {
    Import import;
    ImportOutput output;
    bool json;
} ImportJob;

/* Each adds its flags, parses them with parse_import_flags and runs the import. */
bool run_import_gtfs(Flags *flags, ImportJob *job, Error *error);
bool run_import_zones(Flags *flags, ImportJob *job, Error *error);
bool run_import_tntp(Flags *flags, ImportJob *job, Error *error);

/* The columns of a file of zones, its layer and its projection. */
void add_zone_file_flags(Flags *flags, ZoneFile *file);

/* --roads and --roads-layer. `help` is for the first. */
void add_road_flags(Flags *flags, RoadFile *file, const char *help);

/* --day, --window, --modes and --layover. */
void add_timetable_flags(Flags *flags, TimetableOptions *options);

/* The sources of demand, the model's settings, --symmetric and --drop-unserved. */
void add_demand_flags(Flags *flags, DemandOptions *demand, FinishOptions *finish);

typedef struct {
    const char *name;
    bool useful;
    const char *with; /* what would make it so */
} FlagRule;

/* Fails if a flag is given though it would do nothing. */
bool check_useful(const Flags *flags, const FlagRule *rules, int count, Error *error);

/* The same for the flags of zones, roads and demand. */
bool check_shared_flags(const Flags *flags, Error *error);

/* Adds --out, --title, the limits and --json, and parses. */
bool parse_import_flags(Flags *flags, ImportJob *job, Error *error);

/* Skipped rows and notes, to standard error. */
void print_warnings(Import *import);

void print_summary(const ImportJob *job);
