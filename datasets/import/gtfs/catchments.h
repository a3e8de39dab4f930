/* How the ground of zones is shared among the stops that reach it. */
#pragma once

#include "datasets/import/roads/roads.h"

/* A point that stands for a part of a zone. */
typedef struct {
    Point metres;
    int zone;
    double share; /* of that zone */
} ZonePart;

typedef LIST(ZonePart) ZoneParts;

/* By zone. A polygon is cut up finely enough for stops of that reach, and a point stays whole. */
ZoneParts split_zones(const Areas *zones, double reach);

typedef LIST(Point) Points;

/* Places for at most `most` new stops, to reach the parts that no stop does. `weights` says how
 * much each zone matters. With `roads`, which may be NULL, each place is on one. */
Points choose_candidates(const ZoneParts *parts, const double *weights, const Areas *stops,
                         const Roads *roads, int most);

/* An arc from each zone to each stop that reaches it, whose length is that stop's share. Nearer
 * stops take more. A zone's shares add up to the part of it that is within reach. */
Graph share_zones(const ZoneParts *parts, int zones, const Areas *stops);
