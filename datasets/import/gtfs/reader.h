/* One feed while it is read into a timetable, and the steps of that reading, in their order. */
#pragma once

#include "datasets/import/gtfs/calendar.h"
#include "datasets/import/gtfs/coverage.h"
#include "datasets/import/gtfs/timetable.h"

typedef struct {
    int line, service, block; /* each -1 without one */
    bool fixed;
    bool by_headway;  /* frequencies.txt says when it leaves, and its own times only how fast */
    int days;         /* a bit each for running on the day before, the day and the day after */
    int first, count; /* its stop times */
    int holds;        /* long waits at a stop, which its times leave out */
    double held;      /* seconds, in those */
} Trip;

/* A trip leaves at `start`, and then after each headway until just before `end`. In seconds. */
typedef struct {
    int trip, start, end, headway;
} Departures;

typedef struct {
    int trip, sequence, stop;
    bool passes;               /* no one may get on or off */
    double arrival, departure; /* in seconds; -1 if blank */
    double along;              /* the shape, in any unit; -1 if blank */
} StopTime;

/* Start from all zeros but for the first two. */
typedef struct {
    Timetable *timetable;
    Summary *summary;
    Feed feed;
    int number, first_line; /* of this feed, and of its lines in the timetable */

    Keys stop_ids, route_ids; /* to the timetable's stops, and to its lines */
    Keys line_keys;           /* from an agency, a mode and a name, to those lines too */
    Keys trip_ids, block_ids;
    Calendar calendar;
    LIST(Trip) trips;
    LIST(Departures) departures;
    LIST(StopTime) times;
} FeedReader;

bool read_stops(FeedReader *reader, Error *error);

/* Lines, the calendar, trips and frequencies. */
bool read_trips_of_feed(FeedReader *reader, Error *error);

/* For the trips that have `days`. Leaves each with no blank time, or with no stop times at all. */
bool read_stop_times(FeedReader *reader, Error *error);

typedef struct {
    double departures;
    Window covered;   /* the part of the window in which they leave */
    double bus_hours; /* an hour of that, holds included */
} Taken;

/* Adds to the timetable the trips that leave in the window. */
Taken add_patterns(FeedReader *reader, Window window);

/* A column's time of day, or -1 if it is blank. */
bool read_time(const Table *table, int column, double *seconds, Error *error);
