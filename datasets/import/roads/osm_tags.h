/* What the tags of OpenStreetMap say of a line. Another layer may have them as fields. */
#pragma once

#include "datasets/import/gis/gis.h"

/* To ask a layer for. The last is GDAL's other_tags. */
enum { ROAD_COLUMN_COUNT = 18 };
extern const Column ROAD_COLUMNS[ROAD_COLUMN_COUNT];

bool road_takes_walkers(const Feature *feature);
bool road_takes_buses(const Feature *feature);

/* For a bus: 1 along the line only, -1 against it only, 0 both ways. */
int road_direction(const Feature *feature);
