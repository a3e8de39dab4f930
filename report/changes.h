/* How a planned service differs from today's, line by line and in words. */
#pragma once

#include <jansson.h>

#include "transit/model/service.h"

/* A new array with an object for each line of either service: its "line", its "change" ("kept",
 * "retimed", "rerouted", "new" or "dropped") and a "description". Today's may be empty. */
json_t *service_changes(const City *city, const Service *today, const Service *plan);
