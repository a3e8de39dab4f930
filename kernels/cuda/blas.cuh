/* Products of row-major matrices on cuBLAS, in full float32. */
#pragma once

#include "kernels/cuda/queue.cuh"

struct Matrix {
    const float *values;
    int rows, columns; /* after any transposing */
    bool transposed = false;
};

static inline Matrix transpose(Matrix matrix) {
    return {matrix.values, matrix.columns, matrix.rows, !matrix.transposed};
}

enum Store { OVERWRITE, ACCUMULATE };

/* product = a b, or product += a b. */
void multiply(Queue *queue, Matrix a, Matrix b, Store store, float *product);

bool open_blas(Queue *queue);
void close_blas(Queue *queue);
