/* How much a comparison of services owes to the model's assumptions. */
#pragma once

#include <jansson.h>

#include "transit/eval/journey_model.h"
#include "transit/model/service.h"

/* Compares each service with the first, under the given perception and then with one assumption
 * changed at a time. Returns a new array with an object, as docs/report.md lists it, for each
 * service after the first. */
json_t *sensitivity(const City *city, Perception perception, const Service *const *services,
                    int count);
