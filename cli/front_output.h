/* Prints and writes a front, of networks or of services. */
#pragma once

#include <jansson.h>

#include "cli/commands.h"
#include "report/front_files.h"

typedef struct {
    const ParetoArchive *front;
    const FrontForm *form;
    NetworkWriter writer;
    const City *city;
    const char *city_path, *out; /* `out` may be NULL */
} FrontOutput;

/* Prints a table, or else `json` with the front added. An empty front is infeasible. */
Status deliver_front(const FrontOutput *output, json_t *json, Error *error);
