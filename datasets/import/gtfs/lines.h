/* Today's lines, moved from a feed's stops onto a city's. */
#pragma once

#include "datasets/import/graph.h"
#include "datasets/import/gtfs/timetable.h"

/* `stop_of` gives the city's stop for each of the timetable's, or -1 to leave it out. Calls in a
 * row at one stop become one, at their mean time except at the ends. Patterns left with one call
 * are dropped. */
FeedPatterns patterns_onto(const Timetable *timetable, const int *stop_of, Summary *summary);

/* Links the consecutive stops of any pattern that the city's links do not connect. */
void link_gaps(Import *import, const FeedPatterns *patterns, const Point *metres,
               double minutes_a_metre);

/* The time of the buses, or of the fixed lines, on the city's links as a multiple of their time in
 * the timetable, over all their runs. 0 if there are none. */
double time_against_timetable(const City *city, const FeedPatterns *patterns, bool fixed);

/* Fills in the import's existing and fixed routes. */
bool make_routes(Import *import, const FeedPatterns *patterns, Error *error);

/* Each stop's departures an hour, to be freed. */
double *service_levels(const FeedPatterns *patterns, int stops);

/* Demand for a city of which only the service is known. */
void model_from_service(Import *import, const Graph *drives, const FeedPatterns *patterns,
                        double trips, double typical_minutes);
