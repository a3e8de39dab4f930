#include "datasets/formats/notes.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"

void notes_add(Notes *notes, const char *format, ...) {
    if (!notes)
        return;
    notes->lines = reallocate(notes->lines, (size_t)notes->count + 1, sizeof *notes->lines);
    va_list args;
    va_start(args, format);
    int length = vasprintf(&notes->lines[notes->count], format, args);
    va_end(args);
    if (length < 0)
        out_of_memory();
    notes->count++;
}

void note_at(Notes *notes, const char *path, long line, const char *format, ...) {
    char text[1024];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    if (line > 0)
        notes_add(notes, "%s:%ld: %s", path, line, text);
    else
        notes_add(notes, "%s: %s", path, text);
}

void notes_free(Notes *notes) {
    for (int i = 0; i < notes->count; i++)
        free(notes->lines[i]);
    free(notes->lines);
    *notes = (Notes){0};
}
