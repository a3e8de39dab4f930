/* Shortest drives between all stops, by Dijkstra's algorithm from each. */
#pragma once

#include "transit/model/city.h"

/* Fills drive, before and path_stops, from the links and the lists of neighbours. */
void city_find_paths(City *city);

/* With a contraction hierarchy or without, which gives the same paths. */
void city_find_paths_by(City *city, bool hierarchy);
