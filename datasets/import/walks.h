/* The walks between an imported city's stops. */
#pragma once

#include "datasets/import/import.h"
#include "datasets/import/roads/stop_roads.h"

/* Along the streets between stops that are beside them, and otherwise by the straight distance.
 * `platforms` may be NULL. */
void add_walks(Import *import, const Areas *stops, const Platforms *platforms,
               const Streets *streets);
