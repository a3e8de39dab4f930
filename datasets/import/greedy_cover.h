/* Shows that few routes can connect a city's demand, by building them. */
#pragma once

#include "transit/model/network.h"

/* The fewest routes of up to `max_stops` that were found to join all stops with demand to each
 * other, with the help of the fixed routes. It stops trying once `wanted` are enough. */
int greedy_cover(const City *city, const Network *fixed, int max_stops, int wanted);

bool stop_has_demand(const City *city, int stop);
