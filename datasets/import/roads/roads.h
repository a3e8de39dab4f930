/* Road networks, from OpenStreetMap or any layer of lines. */
#pragma once

#include "datasets/import/areas.h"
#include "datasets/import/gis/gis.h"
#include "datasets/import/point_index.h"
#include "datasets/import/summary.h"

typedef struct {
    const char *path, *layer; /* each may be NULL */
} RoadFile;

/* Lines meet where they share a point. */
typedef struct {
    LIST(Point) points; /* in metres, on the map of the areas */
    Arcs arcs;          /* in metres, one for each direction that is allowed */
    PointIndex main;    /* the points of the main network, which can all reach each other */
} Roads;

/* All zeros is for a city whose streets are not known. */
typedef struct {
    Roads buses, walkers;
} Streets;

/* Leaves out what is far from the areas. Long stretches get points along them, for stops to be put
 * at, but those for buses only if `for_stops`. Follow with streets_free, even on failure. */
bool streets_read(Streets *streets, Gis *gis, RoadFile file, const Areas *areas, bool for_stops,
                  Summary *summary, Error *error);
void streets_free(Streets *streets);
