/* The longer steps of city_finish, in the order that it takes them. */
#pragma once

#include "transit/model/city.h"

/* Fills drive, before and path_stops, from the links and the lists of neighbours. */
void city_find_paths(City *city);

/* Fills metres, from the positions if they are usable and otherwise from the drives. */
void city_lay_out(City *city);
