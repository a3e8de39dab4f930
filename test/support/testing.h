/* cmocka, and what most tests need beside it. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/error.h"
#include "base/memory.h"

/* A failed test never comes back, which cmocka's header does not say. */
void _fail(const char *file, int line) __attribute__((noreturn)); /* NOLINT */

#define assert_close(actual, expected, tolerance)                                                  \
    check_close(actual, expected, tolerance, #actual, __FILE__, __LINE__)
void check_close(double actual, double expected, double tolerance, const char *what,
                 const char *file, int line);

/* Fails with the error's own message. */
#define assert_ok(call, error)                                                                     \
    do {                                                                                           \
        if (!(call))                                                                               \
            fail_msg("%s: %s", #call, (error)->message);                                           \
    } while (0)

#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)
void check_contains(const char *text, const char *part, const char *file, int line);

void assert_same_files(const char *a, const char *b);

/* These two return paths that last until the program ends. */

/* A file or folder of the public data under $DATA. Skips the test, saying so, if it is not there.
 */
const char *data_path(const char *name);

/* A name in a folder that is private to this program and removed when it ends. */
const char *scratch_path(const char *name);
