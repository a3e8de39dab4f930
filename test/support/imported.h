/* Looks at what an import wrote and printed. */
#pragma once

#include "test/support/program.h"
#include "transit/model/city.h"

/* IMPORT("gtfs", feed) writes to a new folder, and prints JSON. */
#define IMPORT(...) RUN("import", __VA_ARGS__, "--json", "--out", fresh_folder())
const char *fresh_folder(void);

typedef struct {
    Run run;
    const char *folder;
    City *city; /* for the test to free */
} Imported;

/* Fails the test unless the import succeeded and its city reads back without a note. */
Imported imported(Run run);

/* The same, but it skips the test in a build without GDAL. */
Imported imported_with_gdal(Run run);
void skip_without_gdal(Run run);

int stop_named(Imported result, const char *id);

/* -1 without a link. */
double link_minutes(Imported result, const char *from, const char *to);
LinkSource link_source(Imported result, const char *from, const char *to);
double walk_minutes(Imported result, const char *from, const char *to); /* -1 without a walk */
double trips_between(Imported result, const char *from, const char *to);

/* A figure of the one tally whose `what` holds that text, or 0 if there is none. */
double tallied(Imported result, const char *what, const char *key);

const char *path_in(const char *folder, const char *name);
