/* A city from nothing but timetables. */
#pragma once

#include "datasets/import/demand.h"
#include "datasets/import/finish.h"
#include "datasets/import/gtfs/timetable.h"

typedef struct {
    TimetableOptions timetable;
    DemandOptions demand;
    FinishOptions finish;
    double cluster_metres; /* the most between two stops that become one */
    double link_metres;    /* the longest link where no bus runs today */
    double reach_metres;   /* how far from its stop a trip may begin or end */
} GtfsOptions;

bool import_gtfs(Import *import, const GtfsOptions *options, Error *error);

/* The steps of import_gtfs. */

/* Begins the city, with a stop for each cluster of those in use. Fills in `stop_of`, with -1 for
 * the timetable's stops that are not. */
bool stops_from_feed(Import *import, const Timetable *timetable, const GtfsOptions *options,
                     Areas *areas, int *stop_of, Error *error);

bool links_from_feed(Import *import, const FeedPatterns *patterns, const Areas *areas,
                     double link_metres, Error *error);
