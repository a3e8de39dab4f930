/* One HTML file that draws and compares networks, and needs nothing else to be read. */
#pragma once

#include "transit/eval/fleet.h"

enum { MAX_REPORT_NETWORKS = 8 };

typedef struct {
    const char *name;
    const Network *network;
} NamedNetwork;

/* A row of progress.csv: a new best network. */
typedef struct {
    double seconds, cost, trip_minutes, route_minutes;
} ProgressRow;

/* A row of front.csv. */
typedef struct {
    double trip_minutes, route_minutes;
} FrontRow;

/* All but the problem and the networks may be left zero. */
typedef struct {
    const char *title; /* such as the city's name */
    const Problem *problem;
    int network_count;
    const NamedNetwork *networks; /* the others are compared with the first */
    int progress_count;
    const ProgressRow *progress;
    int front_count;
    const FrontRow *front;
    const FleetRules *rules; /* NULL for the default ones */
} Report;

bool report_write(const Report *report, const char *path, Error *error);
