/* A city from zones, roads, a survey and a feed, as the paper builds Laval in its section 6.1. */
#pragma once

#include "datasets/import/finish.h"
#include "datasets/import/gtfs/read_feeds.h"
#include "datasets/import/roads/roads.h"
#include "datasets/import/zones/zones.h"

typedef struct {
    ZoneFile zones;
    RoadFile roads;
    double reach_metres; /* 0 for what suits the zones */
    double speed;        /* km/h; 0 to fit it to the timetable, or without one for a usual speed */
    TimetableOptions timetable;
    DemandOptions demand;
    bool redirect; /* trips to and from outside, to where today's lines leave the zones */
    const char *crossovers, *transit_modes;
    FinishOptions finish;
} ZonesOptions;

bool import_zones(Import *import, const ZonesOptions *options, Error *error);
