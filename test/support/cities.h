/* Cities and networks to test with. */
#pragma once

#include "base/rng.h"
#include "transit/model/problem.h"

/* Fails the test if city_finish does. Call it again after changing a city. */
City *finished(City *city);

/* Stops in a row, `minutes` apart, with one trip from each to every other. */
City *line_city(int stops, double minutes);

/* Connected streets, no positions, and asymmetric demand between most pairs. A link takes a
 * multiple of `unit` up to 10 minutes, so a large unit makes many ties. */
City *random_city(int stops, Ticks unit, Rng *rng);

/* Routes that follow links and keep to the limits and terminals; they may leave demand
 * unconnected. There is room for exactly the limits. */
Network random_network(const City *city, Limits limits, Rng *rng);

/* From text such as "0-1-2 2>3", with stops counted from 0. Has room for 16 routes of 32 stops. */
Network network_of(const char *text);
