/* The links between neighbouring zones, and their drive times. */
#pragma once

#include "datasets/import/zones/zones.h"

/* `patterns` are today's lines on the zones, of which there may be none. */
bool link_zones(Import *import, const Areas *areas, const FeedPatterns *patterns, Gis *gis,
                const ZonesOptions *options, Error *error);
