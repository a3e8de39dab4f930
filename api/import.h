/* Builds a city from real data and writes its folder, with the defaults that every client shares.
 */
#pragma once

#include "datasets/import/gtfs/import_gtfs.h"
#include "datasets/import/tntp/import_tntp.h"
#include "datasets/import/zones/import_zones.h"

typedef struct {
    const char *out;   /* the city's folder */
    const char *title; /* its name; NULL for the folder's */
    Limits limits;     /* 0 leaves a limit to the import */
} ImportOutput;

/* All but the files to read. */
GtfsOptions gtfs_defaults(void);
ZonesOptions zones_defaults(void);
TntpOptions tntp_defaults(void);

/* Each leaves in `import` the city, and what was kept, changed and dropped on the way. Follow with
 * import_free, even on failure, when there may still be notes and warnings to show. */
bool import_gtfs_city(Import *import, const GtfsOptions *options, const ImportOutput *output,
                      Error *error);
bool import_zones_city(Import *import, const ZonesOptions *options, const ImportOutput *output,
                       Error *error);
bool import_tntp_city(Import *import, const TntpOptions *options, const ImportOutput *output,
                      Error *error);

/* The problem that loading the written city for scoring would give. It borrows from the import. */
Problem imported_problem(const Import *import);

/* Today's buses in service. */
double imported_buses(const Import *import, double layover_minutes);
