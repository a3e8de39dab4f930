/* What a reader did about an oddity that is not an error, kept for the user to be told. */
#pragma once

#include "base/error.h"

/* All zeros is an empty list. */
typedef struct {
    int count;
    char **lines;
} Notes;

/* Begins "path:line: " as fail_at does. Does nothing if `notes` is NULL. */
void note_at(Notes *notes, const char *path, long line, const char *format, ...) PRINTF_LIKE(4);

/* A note on no file in particular. */
void notes_add(Notes *notes, const char *format, ...) PRINTF_LIKE(2);
void notes_free(Notes *notes);
