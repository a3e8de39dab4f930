/* One way through a file of zones, be it a map layer or a table. */
#pragma once

#include "datasets/import/gis/gis.h"

/* A table takes its shapes from the columns that it has: well-known text, or a place. */
bool read_zone_file(Gis *gis, const LayerRequest *request, Notes *notes, Error *error);
