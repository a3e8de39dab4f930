/* A city on the stops of timetables, with roads and zones if there are any. */
#pragma once

#include "datasets/import/finish.h"
#include "datasets/import/gtfs/read_feeds.h"
#include "datasets/import/roads/roads.h"
#include "datasets/import/zones/zones.h"

typedef struct {
    TimetableOptions timetable;
    RoadFile roads;
    ZoneFile zones; /* with these, a table of demand is by their ids, and there is no survey */
    DemandOptions demand;
    FinishOptions finish;
    double cluster_metres; /* the most between two stops that become one */
    bool may_widen;        /* that distance, if the city would have too many stops */
    double link_metres;    /* the longest link where no bus runs today */
    double reach_metres;   /* how far from its stop a trip may begin or end */
} GtfsOptions;

bool import_gtfs(Import *import, const GtfsOptions *options, Error *error);
