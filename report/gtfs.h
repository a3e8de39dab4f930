/* A network as a GTFS feed, with one trip for each direction of a route that frequencies.txt
 * repeats all day. */
#pragma once

#include "report/feed.h"
#include "report/lines.h"

/* Not fixed routes, whose timetable and kind of vehicle are not ours to set, nor those that go
 * nowhere. */
bool gtfs_includes(const Line *line);

/* Writes a zip file. The city's positions must be geographic. */
bool gtfs_write(const Lines *lines, const Feed *feed, const char *path, Error *error);
