/* One HTML file that draws and compares networks, and needs nothing else to be read. */
#pragma once

#include <jansson.h>

#include "report/surroundings.h"
#include "transit/eval/fleet.h"
#include "transit/eval/journey_model.h"

enum { MAX_REPORT_NETWORKS = 8 };

/* Routes, a service, or both if the service is estimated from the routes. In one report either all
 * have a service or none has. */
typedef struct {
    const char *name;
    const Network *network;
    const Service *service;
} NamedNetwork;

/* A row of progress.csv: a new best network. For a service, the last two of this and of the next
 * are the perceived time and the buses in service. */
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
    Perception perception;   /* needed for services */
    bool city_has_service;   /* so that a report on routes can point to it */
    const char *city_path;   /* where report_write finds the city's surroundings */
    const int *centre;       /* the stop that stands for the city's; NULL for the busiest */
} Report;

/* A fault in the surroundings is told in the page, so that it costs no search its report. */
bool report_write(const Report *report, const char *path, Error *error);

/* Its two halves, for a caller that wants the figures too. The first returns a new object, each of
 * whose "networks" has a "summary". */
json_t *report_data(const Report *report, const Surroundings *surroundings);
bool report_write_page(const json_t *data, const char *path, Error *error);
