#include "engine/shapes.h"

#include <stdarg.h>
#include <stdio.h>

bool shape_fail(Tape *tape, const char *op, const char *format, ...) {
    if (tape->worker->misuse.kind != ERROR_NONE)
        return false;
    char cause[256];
    va_list args;
    va_start(args, format);
    vsnprintf(cause, sizeof cause, format, args);
    va_end(args);
    return fail_system(&tape->worker->misuse, "wrong shape in %s: %s", op, cause);
}
