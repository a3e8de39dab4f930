/* The table of kernels that any neural network can use. kernels/neural.h defines each one. */
#pragma once

#include "kernels/neural.h"

/* One thread's ordered stream of work, with its scratch memory. Each back end defines its own.
 * Memory allocated through one queue may be used through any other of the same back end. */
typedef struct Queue Queue;

/* Counts of rows, segments and graphs are never 0. */
typedef struct {
    void (*linear)(Queue *queue, const Linear *op);
    void (*linear_backward)(Queue *queue, const Linear *op, const LinearGrad *grad);

    void (*layer_norm)(Queue *queue, const LayerNorm *op);
    void (*layer_norm_backward)(Queue *queue, const LayerNorm *op, const LayerNormGrad *grad);

    size_t (*attention_saved_bytes)(const Attention *op);
    void (*attention)(Queue *queue, const Attention *op);
    void (*attention_backward)(Queue *queue, const Attention *op, const AttentionGrad *grad);

    size_t (*pair_saved_bytes)(int rows);
    void (*pair_scorer)(Queue *queue, const PairScorer *op);
    void (*pair_scorer_backward)(Queue *queue, const PairScorer *op, const PairScorerGrad *grad);
    void (*pair_rows)(Queue *queue, const PairRows *op);

    void (*move_rows)(Queue *queue, const MoveRows *op);

    void (*segment_sum)(Queue *queue, const SegmentSum *op);
    void (*segment_sum_backward)(Queue *queue, const SegmentSum *op, const float *dy, float *dx);

    void (*log_softmax)(Queue *queue, const LogSoftmax *op);
    void (*log_softmax_backward)(Queue *queue, const LogSoftmax *op, const float *dy, float *dx);

    void (*relu)(Queue *queue, int count, const float *x, float *y);
    void (*relu_backward)(Queue *queue, int count, const float *x, const float *dy, float *dx);

    /* y[i] gets, or gains, a[i] * b[i]. Accumulating, it is its own backward pass. */
    void (*multiply)(Queue *queue, int count, const float *a, const float *b, bool accumulate,
                     float *y);

    /* Both outcomes of a yes-or-no choice: y[i] = {log sigmoid(-x[i]), log sigmoid(x[i])}. */
    void (*log_sigmoid)(Queue *queue, int count, const float *x, float *y);
    void (*log_sigmoid_backward)(Queue *queue, int count, const float *x, const float *dy,
                                 float *dx);

    /* y[i] = (x[i] - target[i])^2 */
    void (*squared_error)(Queue *queue, int count, const float *x, const float *target, float *y);
    void (*squared_error_backward)(Queue *queue, int count, const float *x, const float *target,
                                   const float *dy, float *dx);

    void (*sample)(Queue *queue, const Sample *op);
    void (*adam)(Queue *queue, const AdamStep *op);
} TensorKernels;
