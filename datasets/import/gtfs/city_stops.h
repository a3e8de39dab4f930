/* The stops of a city that is made from timetables. */
#pragma once

#include "datasets/import/gtfs/timetable.h"
#include "datasets/import/roads/stop_roads.h"

/* All zeros is empty. */
typedef struct {
    Areas areas;
    int from_feed; /* how many; those after them are candidates, where nothing calls today */
    int *stop_of;  /* for each of the timetable's stops; -1 if it is not in use */
    Platforms platforms;
} CityStops;

/* Begins the city, with a stop for each cluster of those in use. `cluster_metres` is the most
 * between two that become one, unless it `may_widen` until the clusters fit in a city. Follow with
 * city_stops_free, even on failure. */
bool stops_from_feed(CityStops *stops, Import *import, const Timetable *timetable,
                     double cluster_metres, bool may_widen, double reach_metres, Error *error);

/* Begins the city anew, with these stops as well. */
void add_candidate_stops(CityStops *stops, Import *import, const Point *metres, int count);

void city_stops_free(CityStops *stops);
