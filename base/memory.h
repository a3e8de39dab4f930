/* Host memory. No function here returns NULL. One that runs out of memory jumps back to the
 * thread's innermost memory_guard, which returns the failure as an Error. */
#pragma once

#include <math.h>
#include <stddef.h>
#include <stdio.h>

#include "base/error.h"

#define ALIGNMENT 64 /* a cache line, and the widest vector */

/* Returns what `work` does, or fails if it runs out of memory. `work` is then abandoned where it
 * stood, so keep what it allocates in `context`, for the caller to free, and allocate nothing
 * while holding a lock. Threads need guards of their own, which base/parallel.h gives them. */
bool memory_guard(bool (*work)(void *context, Error *error), void *context, Error *error);

/* What must be undone if work is abandoned, such as a temporary file. It must stay where it is
 * until it is cancelled, on the same thread. */
typedef struct Cleanup Cleanup;
struct Cleanup {
    void (*run)(void *context); /* allocates nothing */
    void *context;
    const void *guard; /* these two are set by cleanup_add */
    Cleanup *next;
};

void cleanup_add(Cleanup *cleanup);
void cleanup_cancel(Cleanup *cleanup); /* even if it has run */

/* For a failed allocation elsewhere, such as in a library. Aborts if there is no guard. */
void out_of_memory(void) __attribute__((noreturn));

/* Zeroed. Release all of these with free(). */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull, malloc));
#define NEW(type, count) ((type *)allocate((size_t)(count), sizeof(type)))

/* Neither of these two zeroes new memory. */
void *allocate_aligned(size_t bytes) __attribute__((returns_nonnull, malloc));
void *reallocate(void *block, size_t count, size_t size) __attribute__((returns_nonnull));

char *format_text(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

/* What is written to this stream is in `*bytes`, to be freed, once it is closed. */
FILE *memory_stream(char **bytes, size_t *size) __attribute__((returns_nonnull));
void memory_stream_close(FILE *stream);

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

static inline size_t round_up(size_t value, size_t step) {
    return (value + step - 1) / step * step;
}

static inline int min_int(int a, int b) {
    return a < b ? a : b;
}

static inline int max_int(int a, int b) {
    return a > b ? a : b;
}

static inline double clamp(double x, double low, double high) {
    return fmin(fmax(x, low), high);
}
