/* Links between neighbouring stops that a road joins. */
#pragma once

#include "datasets/import/gtfs/city_stops.h"

/* For a city that has only its timetable's links so far. `neighbours` are sorted by length, and
 * `pace` is the buses' usual minutes for a metre in a straight line. */
void link_by_road(Import *import, const CityStops *stops, const Roads *roads,
                  const Arcs *neighbours, double link_metres, double pace);
