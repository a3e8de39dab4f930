/* A feed shows only the streets that buses use. Links between neighbours are added to give a plan
 * some freedom: along the roads if those are known, and otherwise as cautious guesses. */
#pragma once

#include "datasets/import/gtfs/city_stops.h"

/* `link_metres` is the longest link between neighbours, and `roads` may be NULL. Also makes
 * `drives`, to be freed: the graph on which to model demand, in which guessed links play no part.
 */
bool links_from_feed(Import *import, const Timetable *timetable, const FeedPatterns *patterns,
                     const CityStops *stops, const Roads *roads, double link_metres, Graph *drives,
                     Error *error);
