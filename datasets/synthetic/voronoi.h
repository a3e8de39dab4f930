#pragma once

#include "base/rng.h"
#include "datasets/synthetic/packed_city.h"

/* Places the stops on the vertices of a random Voronoi diagram, and links them by its edges. */
bool draw_voronoi_streets(PackedCity packed, Rng *rng, Error *error);
