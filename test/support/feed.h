/* A small GTFS feed. Its stops lie along the equator, where 0.01 degrees is 1,112 m: A, B, C and D
 * are at 0, 1, 3 and 4 of those. E is north of B. */
#pragma once

#include "test/support/program.h"

#define STOPS                                                                                      \
    "stop_id,stop_name,stop_lat,stop_lon,parent_station\n"                                         \
    "A,Quay,0,10.00\nB,\"Mill, upper\",0,10.01\nC,=1+1,0,10.03\nD,Dam,0,10.04\nE,Elm,0.01,10.01\n"
#define ROUTES "route_id,route_type\nbus,3\n"
#define TRIPS "trip_id,route_id,service_id\nout,bus,week\nback,bus,week\n"
#define TIMES_HEADER "trip_id,stop_sequence,stop_id,arrival_time,departure_time\n"
#define TIMES                                                                                      \
    TIMES_HEADER "out,1,A,08:00:00,08:00:00\nout,20,C,08:09:00,08:15:00\nout,3,B,,\n"              \
                 "back,1,C,8:30:00,8:30:00\nback,2,B,08:38:00,\nback,3,A,,08:40:00\n"
#define CALENDAR                                                                                   \
    "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"    \
    "week,1,1,1,1,1,0,0,20010101,20010131\n"

enum { FEED_FILE_COUNT = 5 };
extern const char *const FEED_FILES[FEED_FILE_COUNT][2]; /* names and texts */

/* FEED("name", "text", ...) is the usual feed with those files changed; "" leaves one out. */
#define FEED(...) feed_with(ARGUMENTS(__VA_ARGS__))
const char *feed_with(const char *const *changes);
