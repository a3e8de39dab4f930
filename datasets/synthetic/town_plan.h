/* The ground of a generated town: a bent grid of streets by the sea, with a river through it. */
#pragma once

#include "base/rng.h"
#include "datasets/import/import.h"

enum { TOWN_WAVES = 6 };

/* Places on the grid are in blocks from the centre, which is stop 0. */
typedef struct {
    double phases[TOWN_WAVES];
    double radius; /* in blocks, roughly */
    Point *blocks; /* [stops] */
} TownPlan;

/* Begins the import's city, with its stops, links, walks and map. Free the plan's blocks. */
TownPlan lay_out_town(Import *import, int stops, Rng *rng);
