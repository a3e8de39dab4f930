/* The order in which the door-to-door evaluator takes destinations, and samples of them. */
#pragma once

#include "transit/model/city.h"

typedef struct {
    int stop;
    double scale; /* for its demand: 1 over its chance of being in the sample */
} Destination;

/* Lists the stops that trips go to, so that each `block` in a row are near one another, and returns
 * how many there are. With `sample` above 0 it lists at most that many. `list` is [stops]. */
int choose_destinations(const City *city, int block, int sample, uint64_t seed, Destination *list);
