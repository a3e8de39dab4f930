/* One feed while it is read into a timetable, and the steps of that reading, in their order. */
#pragma once

#include "datasets/import/gtfs/calendar.h"
#include "datasets/import/gtfs/timetable.h"

typedef struct {
    int line, service;
    bool fixed;
    bool by_headway;  /* frequencies.txt says when it leaves, and its own times only how fast */
    int days;         /* a bit each for running on the day before, the day and the day after */
    int first, count; /* its stop times */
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

typedef struct {
    int from, to; /* seconds; `to` is 0 for the whole of the day's service */
} Window;

/* Start from all zeros but for the first two. */
typedef struct {
    Timetable *timetable;
    Summary *summary;
    Feed feed;

    Keys stop_ids, line_ids, trip_ids; /* to the timetable's stops, to `fixed`, to `trips` */
    LIST(bool) fixed;                  /* for each line of this feed */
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

/* Adds to the timetable the trips that leave in the window, and returns how many times they do. */
double add_patterns(FeedReader *reader, Window window);

/* A column's time of day, or -1 if it is blank. */
bool read_time(const Table *table, int column, double *seconds, Error *error);
