/* A road network, and the distances over it between neighbouring zones. */
#pragma once

#include "datasets/import/zones/zones.h"

/* Lines meet where they share a point. */
typedef struct {
    LIST(Point) points; /* on the zones' map */
    Arcs arcs;          /* in metres, the ways that a bus may drive */
} Roads;

/* From OpenStreetMap or any layer of lines, leaving out what is far from the zones. Follow with
 * roads_free, even on failure. */
bool roads_read(Roads *roads, Gis *gis, const ZonesOptions *options, const Areas *areas,
                Summary *summary, Error *error);
void roads_free(Roads *roads);

/* For each pair, to be freed: the median drive from the road points of one zone to those of the
 * other, in the longer direction. NAN if either zone has no road. */
double *road_distances(const Roads *roads, const Areas *areas, const Arcs *pairs, Summary *summary);
