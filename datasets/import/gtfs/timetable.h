/* What runs in a chosen part of one day, according to one or more GTFS feeds. */
#pragma once

#include "datasets/import/import.h"
#include "datasets/import/keys.h"

typedef struct {
    char *id, *name;
    Point position; /* in degrees */
    bool placed;    /* has a position, its own or its station's */
    int station;    /* the topmost parent, or the stop itself */
} FeedStop;

typedef struct {
    int stop;
    double minutes; /* since the start, on average */
} Call;

/* The trips of one line that call at the same stops in the same order. */
typedef struct {
    int line;
    bool fixed;  /* not a bus */
    double runs; /* an hour */
    LIST(Call) calls;
} Pattern;

typedef LIST(Pattern) Patterns;

/* All zeros is empty. */
typedef struct {
    LIST(FeedStop) stops;
    Patterns patterns;
    int lines;
} Timetable;

typedef struct {
    const char *const *feeds;
    int feed_count;
    const char *day;    /* a date or a weekday; NULL for a typical working day */
    const char *window; /* such as 07:00-09:00; NULL for the daytime */
} TimetableOptions;

/* Follow with timetable_free, even on failure. */
bool timetable_read(Timetable *timetable, const TimetableOptions *options, Import *import,
                    Error *error);
void timetable_free(Timetable *timetable);

void patterns_free(Patterns *patterns);
