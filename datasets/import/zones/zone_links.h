/* The links between neighbouring zones, and their drive times. */
#pragma once

#include "datasets/import/gtfs/timetable.h"
#include "datasets/import/roads/roads.h"

/* `patterns` are today's lines on the zones, of which there may be none. Without `roads` the links
 * are straight. A `speed` of 0 is fitted to the patterns, or is a usual one. False if the roads
 * join no two neighbours. */
bool link_zones(Import *import, const Areas *areas, const FeedPatterns *patterns,
                const Roads *roads, double speed);
