/* One feed while it is read into a timetable, and the steps of that reading, in their order. */
#pragma once

#include "datasets/import/gtfs/calendar.h"
#include "datasets/import/gtfs/coverage.h"
#include "datasets/import/gtfs/timetable.h"

typedef struct {
    int line, service, block; /* each -1 without one */
    int shape;
    bool fixed;
    bool flexible;    /* it has Flex rows, with a window in place of a time */
    bool booked;      /* riders must phone for it, so it is left out */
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
    bool boards, booked;       /* riders may get on; and only if they have phoned */
    double arrival, departure; /* in seconds; -1 if blank */
    double along;              /* the shape, in any unit; -1 if blank */
} StopTime;

/* Start from all zeros but for the first two. */
typedef struct {
    Timetable *timetable;
    Summary *summary;
    Feed feed;
    int number;                 /* of this feed */
    int first_stop, first_line; /* of its own in the timetable */

    Keys stop_ids, route_ids; /* to the timetable's stops, and to its lines */
    Keys line_keys;           /* from an agency, a mode and a name, to those lines too */
    Keys trip_ids, block_ids;
    Keys odd_hops; /* pairs of stops whose times were warned of */
    Calendar calendar;
    LIST(Trip) trips;
    LIST(Departures) departures;
    LIST(StopTime) times;
} FeedReader;

bool read_stops(FeedReader *reader, Error *error);

/* Lines, the calendar, trips and frequencies. */
bool read_trips_of_feed(FeedReader *reader, Error *error);

/* For the trips that have `days`, in order. Each keeps those from its first time to its last. */
bool read_stop_times(FeedReader *reader, Error *error);

/* Moves each stop that no trip could reach in time to where its trips put it, and then takes any
 * platform that is far from its station out of that. */
void mend_places(FeedReader *reader);

/* Leaves each trip with no blank time, or with no stop times at all. */
void time_trips(FeedReader *reader);

typedef struct {
    double departures;
    Window covered;   /* the part of the window in which they leave */
    double bus_hours; /* an hour of that, holds included */
} Taken;

/* Adds to the timetable the trips that leave in the window. */
Taken add_patterns(FeedReader *reader, Window window);

static inline Mode trip_mode(const FeedReader *reader, const Trip *trip) {
    return reader->timetable->lines.items[trip->line].mode;
}

/* The most that a trip could cover in that time, given that timetables round to the minute. */
static inline double farthest_metres(const FeedReader *reader, const Trip *trip, double seconds) {
    return MODE_FACTS[trip_mode(reader, trip)].fastest / 3.6 * (seconds + 60);
}

/* A column's time of day, or -1 if it is blank. */
bool read_time(const Table *table, int column, double *seconds, Error *error);
