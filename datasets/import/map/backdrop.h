/* The main streets and the water that lie under an imported city's lines. */
#pragma once

#include "datasets/import/import.h"
#include "datasets/import/roads/roads.h"

/* Adds those near the areas to the import's map. They are only drawn, so a fault in them gets a
 * note and stops nothing. */
void backdrop_read(Import *import, Gis *gis, RoadFile file, const Areas *areas);
