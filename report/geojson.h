/* Routes and stops as a GeoJSON feature collection (RFC 7946). */
#pragma once

#include "report/lines.h"

/* The city's positions must be geographic. */
bool geojson_write(const Lines *lines, const FleetRules *rules, const char *path, Error *error);
