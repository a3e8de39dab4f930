#include "datasets/formats/notes.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"

void note_at(Notes *notes, const char *path, long line, const char *format, ...) {
    if (!notes)
        return;
    char text[1024];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    notes->lines = reallocate(notes->lines, (size_t)notes->count + 1, sizeof *notes->lines);
    notes->lines[notes->count++] =
        line > 0 ? format_text("%s:%ld: %s", path, line, text) : format_text("%s: %s", path, text);
}

void notes_free(Notes *notes) {
    for (int i = 0; i < notes->count; i++)
        free(notes->lines[i]);
    free(notes->lines);
    *notes = (Notes){0};
}
