/* The last steps of every import. */
#pragma once

#include "datasets/import/import.h"

typedef struct {
    bool symmetric;     /* both directions of a pair take the larger demand */
    bool drop_unserved; /* by today's lines */
} FinishOptions;

/* Leaves a finished city, with limits that a network can meet. */
bool import_finish(Import *import, FinishOptions options, Error *error);
