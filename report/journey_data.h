/* What the page needs to work out journeys itself. */
#pragma once

#include <jansson.h>

#include "datasets/formats/census.h"

/* The page of a city with more pairs than this has no demand, and so no editor. */
enum { MAX_PAGE_PAIRS = 4000000 };

/* A new object with the walks, the demand, the census and the centre. `centre` is a stop, or -1 for
 * the one with the most trips to and from it and the stops a walk away. */
json_t *journey_data(const City *city, const Census *census, int centre);
