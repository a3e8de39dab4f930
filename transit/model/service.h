/* A service: lines with headways, as an agency runs them. */
#pragma once

#include "transit/model/network.h"

#define MIN_HEADWAY 0.01 /* minutes */
#define MAX_HEADWAY 100000.0
enum { MAX_SERVICE_CALLS = 1000000 }; /* stops, summed over patterns */

/* One row of a service file. The patterns that share a `line` are one public line. */
typedef struct {
    char *line, *mode; /* owned; the mode is "bus", or another that costs no buses */
    double headway;    /* minutes, in each direction */
    Route route;       /* its stops are owned, and may repeat */
    double *minutes;   /* [length - 1], owned; NULL if each hop takes the city's time */
} Pattern;

/* All zeros is an empty service. */
typedef struct {
    int count, capacity;
    Pattern *patterns;
} Service;

/* Appends a copy of the pattern, and returns it. A NULL mode is "bus". */
Pattern *service_add(Service *service, const Pattern *pattern);
void service_free(Service *service);

bool pattern_is_bus(const Pattern *pattern);

/* GTFS's route_type for a mode such as "bus" or "tram", or -1 if it has none. */
int mode_route_type(const char *mode);

/* From call `hop` to the next. */
double pattern_hop_minutes(const Pattern *pattern, const City *city, int hop);

/* To the nearest whole second, and at least 1. */
int pattern_headway_seconds(const Pattern *pattern);

/* From end to end, once. */
double pattern_minutes(const Pattern *pattern, const City *city);

/* Bus-hours an hour, with a layover after each run. 0 unless it is a bus. */
double pattern_buses(const Pattern *pattern, const City *city, double layover_minutes);

/* The sum over the patterns. */
double service_buses(const Service *service, const City *city, double layover_minutes);

/* Fills line_of[pattern] with numbers from 0, in order of first appearance, and returns how many
 * lines there are. */
int service_number_lines(const Service *service, int *line_of);

/* What a line with so many buses in service needs: rounded up, but not for an error of rounding. */
long whole_buses(double buses);

/* The sum of that over the lines, whose patterns share their buses. */
long service_whole_buses(const Service *service, const City *city, double layover_minutes);
