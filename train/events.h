/* An event file for TensorBoard. Events are held back until a flush appends them, so that the file
 * keeps step with the training state. It is appended to in place, since TensorBoard follows it. */
#pragma once

#include <stddef.h>

#include "base/error.h"

typedef struct {
    size_t size, room;
    unsigned char *data;
} Bytes;

/* Start one as (Events){.path = path}. Its first flush then replaces whatever is there. */
typedef struct {
    const char *path;
    bool begun;    /* the file is this run's */
    Bytes values;  /* of the step that is being described */
    Bytes pending; /* whole records */
} Events;

/* Goes on with the file that is there, if any, and cuts off what a kill left of it past `step`.
 * `kept` is then the last step that the file has, or 0. */
bool events_resume(Events *events, int step, int *kept, Error *error);

/* A figure for the step that events_end_step will name. The tag is "group/name". */
void events_add(Events *events, const char *group, const char *name, double value);

/* Steps must rise. `time` is in seconds since 1970. */
void events_end_step(Events *events, int step, double time);

bool events_flush(Events *events, Error *error);
void events_free(Events *events);
