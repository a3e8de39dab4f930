/* Finds where the hops between an imported city's stops really run, for its map. */
#pragma once

#include "datasets/import/gtfs/timetable.h"
#include "datasets/import/roads/roads.h"

/* Cuts the feeds' shapes at the city's stops. The busiest pattern to make a hop gives it its way.
 * `stop_of` has the city's stop for each of the timetable's, or -1. */
void trace_shapes(Import *import, const Timetable *timetable, const int *stop_of);

/* Gives the shortest drive to each link that has no way yet and is not a guess. The roads, which
 * are on `map`, may be empty. */
void trace_roads(Import *import, Map map, const Roads *roads);
