/* Today's service: every pattern that runs, at its headway and under its line's public name. */
#pragma once

#include "datasets/import/gtfs/timetable.h"

/* Fills in the import's service, from `patterns` on the city's stops, and its matches from
 * `stop_of`, which has -1 for a stop of the timetable that is in none of the city's. */
void record_service(Import *import, const Timetable *timetable, const FeedPatterns *patterns,
                    const int *stop_of);
