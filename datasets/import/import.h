/* A city on its way in from real data. An importer fills in stops, links, demand and today's
 * lines; import_finish makes of them a city that can be planned. */
#pragma once

#include "datasets/formats/city_files.h"
#include "datasets/import/summary.h"

/* Start from all zeros, or with the name and limits that the user gave. */
typedef struct {
    City *city;
    CityInfo info;
    Network existing, fixed; /* today's buses, and the rail and other lines that stay */
    Summary summary;
    Notes notes;
} Import;

typedef struct {
    bool symmetric;     /* both directions of a pair take the larger demand */
    bool drop_unserved; /* by today's lines */
} FinishOptions;

/* Makes the city, with room for ids and names. */
void import_begin(Import *import, int stops, PositionKind position_kind);

/* Links two stops both ways, to a thousandth of a minute and within the limits on a link. */
void import_link(Import *import, int a, int b, double minutes);

/* Adds to the demand, unless both ends are one stop or either is -1, for outside the city. */
void import_trips(Import *import, int from, int to, double trips);

bool import_finish(Import *import, FinishOptions options, Error *error);

/* The city's files, and existing.txt and fixed.txt if there are such lines. */
bool import_write(Import *import, const char *folder, Error *error);

void import_free(Import *import);

/* The steps of import_finish. */

/* Leaves only the stops that streets connect to those with the most demand. */
void keep_main_district(Import *import);

/* Fills in the limits that the user left open, for a finished city. */
void choose_limits(Import *import);
