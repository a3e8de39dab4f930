/* Reads each feed in turn into one timetable, choosing its day and its window. */
#pragma once

#include "datasets/import/gtfs/timetable.h"

typedef struct {
    const char *const *feeds;
    int feed_count;
    const char *day;    /* a date or a weekday; NULL for a typical working day */
    const char *window; /* such as 07:00-09:00; NULL for the daytime */
    double layover;     /* minutes; below 0 to take it from the feeds */
    const char *modes;  /* those to plan, with commas between; NULL for buses */
} TimetableOptions;

/* Also records the feeds, their bus-hours and the layover in the import. Without `needs_planned`,
 * fixed lines alone will do. Follow with timetable_free, even on failure. */
bool timetable_read(Timetable *timetable, const TimetableOptions *options, bool needs_planned,
                    Import *import, Error *error);
