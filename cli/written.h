/* How a command ends whose job wrote one file and described it. */
#pragma once

#include <jansson.h>

#include "cli/commands.h"
#include "datasets/formats/notes.h"

static inline const char *written_path(const json_t *result) {
    return json_string_value(json_object_get(result, "out"));
}

/* Prints the notes, and then the result as JSON or through `describe`. It takes the result over,
 * which is NULL if the job failed with that error. */
Status show_written(json_t *result, Notes *notes, bool json, void (*describe)(const json_t *result),
                    const Error *error);
