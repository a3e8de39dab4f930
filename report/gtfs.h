/* A network as a GTFS feed. Routes get one trip for each direction, which frequencies.txt repeats
 * all day. A service gets every trip of a timetable, and its walks as transfers. */
#pragma once

#include "datasets/formats/city_map.h"
#include "report/feed.h"
#include "report/lines.h"
#include "report/timetable.h"

/* Not fixed routes, whose timetable and kind of vehicle are not known, nor routes that go nowhere.
 */
bool gtfs_includes(const Line *line);

/* Writes a zip file. The city's positions must be geographic. `offsets` is NULL for routes, and for
 * a service as timetable_offsets gives it. */
bool gtfs_write(const Lines *lines, const CityMap *map, const Offsets *offsets, const Feed *feed,
                const char *path, Error *error);
