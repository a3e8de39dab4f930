#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void describe(Error *error, ErrorKind kind, size_t from, const char *format, va_list args) {
    error->kind = kind;
    vsnprintf(error->message + from, sizeof error->message - from, format, args);
}

bool fail_input(Error *error, const char *format, ...) {
    va_list args;
    va_start(args, format);
    describe(error, ERROR_INPUT, 0, format, args);
    va_end(args);
    return false;
}

bool fail_system(Error *error, const char *format, ...) {
    va_list args;
    va_start(args, format);
    describe(error, ERROR_SYSTEM, 0, format, args);
    va_end(args);
    return false;
}

bool fail_at(Error *error, const char *path, long line, const char *format, ...) {
    if (line > 0)
        fail_input(error, "%.600s:%ld: ", path, line);
    else
        fail_input(error, "%.600s: ", path);
    va_list args;
    va_start(args, format);
    describe(error, ERROR_INPUT, strlen(error->message), format, args);
    va_end(args);
    return false;
}

void error_share(Error *shared, const Error *own) {
#pragma omp critical(error_share)
    if (shared->kind == ERROR_NONE)
        *shared = *own;
}

bool error_check(const Error *kept, Error *error) {
    if (kept->kind != ERROR_NONE)
        *error = *kept;
    return kept->kind == ERROR_NONE;
}
