/* A city as the page draws it. */
#pragma once

#include <jansson.h>

#include "datasets/formats/city_map.h"

/* A new object with its stops, links and map, all on one plane. */
json_t *city_data(const City *city, const CityMap *map);
