/* Prints and writes a front, of networks or of services. */
#pragma once

#include <jansson.h>

#include "api/destination.h"
#include "cli/commands.h"

/* Prints a table, or else `json` with the front added. An empty front is infeasible. */
Status deliver_front(const Destination *destination, const ParetoArchive *front, json_t *json,
                     Error *error);
