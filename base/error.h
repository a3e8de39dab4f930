/* Library code reports a failure by filling an Error and returning false or NULL.
 *
 * A message names an option as `max_stops`, in backquotes, and never as a flag. The command line
 * shows that as --max-stops. */
#pragma once

#include <stdbool.h>

typedef enum {
    ERROR_NONE,
    ERROR_SYSTEM, /* the machine failed us: a full disk, a lost GPU */
    ERROR_INPUT,  /* the user can mend it: a flag, a file */
} ErrorKind;

typedef struct {
    ErrorKind kind;
    char message[1024];
} Error;

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

/* Each returns false, so that a caller can write `return fail_input(...)`. */
bool fail_input(Error *error, const char *format, ...) PRINTF_LIKE(2);
bool fail_system(Error *error, const char *format, ...) PRINTF_LIKE(2);

/* An input error that begins "path:line: ", or "path: " when line is 0. */
bool fail_at(Error *error, const char *path, long line, const char *format, ...) PRINTF_LIKE(4);

/* For threads that fail into one shared Error: keeps `own` unless another came first. */
void error_share(Error *shared, const Error *own);

/* For a failure that was kept for later: passes it on, if there was one. */
bool error_check(const Error *kept, Error *error);
