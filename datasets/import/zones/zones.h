/* Zones as their file gives them, and which of them are neighbours. */
#pragma once

#include "datasets/import/demand.h"
#include "datasets/import/zones/zone_counts.h"

typedef struct {
    const char *path, *layer, *crs;
    const char *id, *name, *people, *jobs; /* columns; NULL to look for the usual names */
} ZoneFile;

typedef struct {
    Areas areas;
    Keys numbers;          /* from ids */
    char **ids, **names;   /* a name may be NULL */
    double *people, *jobs; /* NULL without such a column */
    ZoneCounts further;
} Zones;

/* With a `map`, the zones go on that. Without one they are to be a city's stops, and are limited as
 * those are. Follow with zones_free, even on failure. */
bool zones_read(Zones *zones, Import *import, Gis *gis, const ZoneFile *file,
                const DemandOptions *demand, const Map *map, Error *error);
void zones_free(Zones *zones);

/* Each pair once, with the distance between its centres: polygons that share a border, or points
 * with nothing between them. Polygons that touch no others are joined as points are. */
Arcs neighbouring_zones(const Areas *areas, Summary *summary);

/* With 0 for `metres`, a polygon reaches just past its border and a point about to its cell's. */
void set_reach(Areas *areas, double metres);
