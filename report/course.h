/* Where a line runs on the ground, for the exports. */
#pragma once

#include "datasets/formats/city_map.h"
#include "datasets/import/map/polyline.h"
#include "report/lines.h"

/* Positions, to be freed: along the map's ways where it has them, and else from stop to stop. */
Polyline line_course(const Line *line, bool back, const City *city, const CityMap *map);
