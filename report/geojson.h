/* Routes and stops as a GeoJSON feature collection (RFC 7946). */
#pragma once

#include "datasets/formats/city_map.h"
#include "report/lines.h"

/* The city's positions must be geographic. */
bool geojson_write(const Lines *lines, const CityMap *map, const FleetRules *rules,
                   const char *path, Error *error);
