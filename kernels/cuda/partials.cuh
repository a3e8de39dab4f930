/* The second stage of a gradient's sum. Kernels leave partial sums in the rows of a scratch matrix
 * where they might have used float atomics, whose order changes from run to run. */
#pragma once

#include "kernels/cuda/queue.cuh"

/* Where the columns of that matrix belong, from left to right. */
struct Gradients {
    struct {
        float *to;
        int width;
    } parts[5];
};

/* Adds the sum of each column to its gradient. */
void add_partials(Queue *queue, const float *partials, int rows, Gradients gradients);
