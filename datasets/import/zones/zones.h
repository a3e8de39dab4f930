/* Zones as their file gives them, and which of them are neighbours. */
#pragma once

#include "datasets/import/zones/import_zones.h"

typedef struct {
    Areas areas;
    Keys ids;              /* to stops */
    double *people, *jobs; /* NULL without such a column */
} Zones;

/* Begins the city, with a stop for each zone. Follow with zones_free, even on failure. */
bool zones_read(Zones *zones, Import *import, Gis *gis, const ZonesOptions *options, Error *error);
void zones_free(Zones *zones);

/* Each pair once, with the distance between its centres: polygons that share a border, or points
 * with nothing between them. Polygons that touch no others are joined as points are. */
Arcs neighbouring_zones(const Areas *areas, Summary *summary);

/* With 0 for `metres`, a polygon reaches just past its border and a point about to its cell's. */
void set_reach(Areas *areas, double metres);
