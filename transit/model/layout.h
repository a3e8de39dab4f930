/* Positions in metres, on one scale for every city whatever its files give. */
#pragma once

#include "transit/model/city.h"

/* Fills metres, from the positions if they are usable and otherwise from the drives. */
void city_lay_out(City *city);
