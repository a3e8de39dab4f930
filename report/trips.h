/* What the page says of trip times. `minutes` is an Assignment's. Each returns a new object. */
#pragma once

#include <jansson.h>

#include "transit/model/city.h"

/* {step, shares}: the percent of all trips in each step of minutes, which the page joins into bars.
 * The step depends on the city alone. The last of a full list holds all longer trips too. */
json_t *trips_histogram(const City *city, const float *minutes);

/* {trips, unserved, minutes}, each by stop and over the trips that begin or end there. */
json_t *trips_by_stop(const City *city, const float *minutes);

/* {shares, minutes}: the percent of trips that are quicker, slower and so on, and by stop the mean
 * change. That is over the trips that both networks carry, so dropping long ones gains nothing. */
json_t *trips_compare(const City *city, const float *before, const float *after);
