/* Checks that an operation's arguments fit each other.
 *
 * An operation that is given the wrong shapes runs no kernel, records nothing and returns zeros.
 * worker_check then fails, naming the first such operation and argument. */
#pragma once

#include "engine/tape.h"

/* Notes the cause as the worker's misuse, unless it has one. Returns false. */
bool shape_fail(Tape *tape, const char *op, const char *format, ...) PRINTF_LIKE(3);

static inline bool shape_is(Tape *tape, const char *op, const char *name, const Tensor *tensor,
                            int rows, int cols) {
    return (tensor->rows == rows && tensor->cols == cols) ||
           shape_fail(tape, op, "%s is %d by %d, but must be %d by %d", name, tensor->rows,
                      tensor->cols, rows, cols);
}

static inline bool shape_is_column(Tape *tape, const char *op, const char *name,
                                   const Tensor *tensor) {
    return shape_is(tape, op, name, tensor, tensor->rows, 1);
}

static inline bool width_fits(Tape *tape, const char *op, const char *name, const Tensor *tensor) {
    return (tensor->cols >= 1 && tensor->cols <= MAX_WIDTH) ||
           shape_fail(tape, op, "%s is %d wide, but must be from 1 to %d", name, tensor->cols,
                      MAX_WIDTH);
}

static inline bool segments_cover(Tape *tape, const char *op, Segments segments, int rows) {
    return segments.rows == rows ||
           shape_fail(tape, op, "the segments cover %d rows, but there are %d", segments.rows,
                      rows);
}
