/* A back end is one table of functions over its own memory. Code above kernels/ never
 * dereferences that memory: it uploads, calls kernels and downloads. */
#pragma once

#include "base/error.h"
#include "kernels/insertion.h"
#include "kernels/savings.h"

/* One thread's ordered stream of work, with its scratch memory. Each back end defines its own.
 * Memory allocated through one queue may be used through any other of the same back end. */
typedef struct Queue Queue;

typedef struct {
    const char *device; /* "cpu" or "cuda" */
    const char *name;   /* which implementation: "avx512", "plain" ... */
    bool wide;          /* wants one queue with whole batches, not a queue for each thread */

    Queue *(*open)(Error *error);
    void (*close)(Queue *queue);
    /* Only if wide. Any thread but the one that opened the queue calls this before using it. */
    void (*adopt)(Queue *queue);

    /* After the first failure a queue does nothing: allocate returns NULL and download gives
     * zeros. `check` reports that failure. It does not wait for the device. */
    bool (*check)(Queue *queue, Error *error);

    void *(*allocate)(Queue *queue, size_t bytes); /* aligned to 64 bytes, not zeroed */
    void (*release)(Queue *queue, void *memory);
    void (*zero)(Queue *queue, void *memory, size_t bytes);
    /* The host's buffer is free for reuse when either returns. Only download waits for work. */
    void (*upload)(Queue *queue, void *to, const void *from, size_t bytes);
    void (*download)(Queue *queue, void *to, const void *from, size_t bytes);

    /* Named, nested ranges for a profiler. */
    void (*range_begin)(Queue *queue, const char *name);
    void (*range_end)(Queue *queue);
    /* Waits for queued work. Returns seconds since some fixed moment, by the device's own clock. */
    double (*seconds)(Queue *queue);

    /* Counts of rows, segments and graphs are never 0. */
    void (*linear)(Queue *queue, const Linear *op);
    void (*linear_backward)(Queue *queue, const Linear *op, const LinearGrad *grad);

    size_t (*attention_saved_bytes)(const Graphs *graphs);
    void (*attention)(Queue *queue, const Attention *op);
    void (*attention_backward)(Queue *queue, const Attention *op, const AttentionGrad *grad);

    size_t (*pair_saved_bytes)(int rows);
    void (*pair_scorer)(Queue *queue, const PairScorer *op);
    void (*pair_scorer_backward)(Queue *queue, const PairScorer *op, const PairScorerGrad *grad);

    void (*path_sums)(Queue *queue, const PathSums *op);
    void (*path_sums_backward)(Queue *queue, const PathSums *op, float *dy, float *dx);

    void (*path_scorer)(Queue *queue, const PathScorer *op);
    void (*path_scorer_backward)(Queue *queue, const PathScorer *op, const PathScorerGrad *grad);

    void (*move_rows)(Queue *queue, const MoveRows *op);

    void (*segment_sum)(Queue *queue, const SegmentSum *op);
    void (*segment_sum_backward)(Queue *queue, const SegmentSum *op, const float *dy, float *dx);

    void (*log_softmax)(Queue *queue, const LogSoftmax *op);
    void (*log_softmax_backward)(Queue *queue, const LogSoftmax *op, const float *dy, float *dx);

    void (*relu)(Queue *queue, int count, const float *x, float *y);
    void (*relu_backward)(Queue *queue, int count, const float *x, const float *dy, float *dx);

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

    void (*sweep)(Queue *queue, const Sweep *op);
    void (*edge_features)(Queue *queue, const EdgeFeatures *op);
    void (*journey_features)(Queue *queue, const JourneyFeatures *op);
    void (*pair_savings)(Queue *queue, const PairSavings *op);
    void (*start_mask)(Queue *queue, const StartMask *op);

    /* Annealing decides a microsecond at a time, so only back ends in host memory have these.
     * They stay last: a test checks that the GPU has all before them. */
    double (*weigh_times)(const TimeMatrix *matrix);
    double (*route_saving)(const Insertion *op);
    bool (*insert_route)(const Insertion *op);
} Backend;

/* The definitions above as the simplest loops, for tests and benchmarks to compare with. */
extern const Backend plain_backend;

/* Fills `found` with the CPU paths that this machine can run, fastest first; returns how many. */
enum { MAX_CPU_BACKENDS = 3 };
int cpu_backends(const Backend *found[MAX_CPU_BACKENDS]);

/* The CUDA back end, or NULL with the reason: it was not built, or there is no usable GPU. */
const Backend *cuda_backend(Error *error);
