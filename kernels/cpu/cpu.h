/* The CPU kernels of one path. kernels/neural.h and kernels/journeys.h define what they compute.
 * A row's result never depends on the other rows of its batch, or on the number of threads. */
#pragma once

#include "base/memory.h"
#include "kernels/cpu/vec.h"
#include "kernels/host.h"

enum { VECS = WIDTH / LANES }; /* in an embedding */

/* Calls work(context, piece) for each piece: on all threads if the job is large and they are idle.
 * Usually they are not, because each has a batch of its own. */
void PATH(share_out)(int pieces, bool large, void (*work)(const void *context, int piece),
                     const void *context);

void PATH(linear)(Queue *queue, const Linear *op);
void PATH(linear_backward)(Queue *queue, const Linear *op, const LinearGrad *grad);
void PATH(add_rows)(int rows, int cols, const float *x, float *sums); /* to sums[cols] */
void PATH(multiply)(Queue *queue, int count, const float *a, const float *b, bool accumulate,
                    float *y);
void PATH(layer_norm)(Queue *queue, const LayerNorm *op);
void PATH(layer_norm_backward)(Queue *queue, const LayerNorm *op, const LayerNormGrad *grad);
void PATH(relu)(Queue *queue, int count, const float *x, float *y);
void PATH(relu_backward)(Queue *queue, int count, const float *x, const float *dy, float *dx);

size_t PATH(attention_saved_bytes)(const Attention *op);
void PATH(attention)(Queue *queue, const Attention *op);
void PATH(attention_backward)(Queue *queue, const Attention *op, const AttentionGrad *grad);

size_t PATH(pair_saved_bytes)(int rows);
void PATH(pair_scorer)(Queue *queue, const PairScorer *op);
void PATH(pair_scorer_backward)(Queue *queue, const PairScorer *op, const PairScorerGrad *grad);

void PATH(path_sums)(Queue *queue, const PathSums *op);
void PATH(path_sums_backward)(Queue *queue, const PathSums *op, float *dy, float *dx);
void PATH(path_scorer)(Queue *queue, const PathScorer *op);
void PATH(path_scorer_backward)(Queue *queue, const PathScorer *op, const PathScorerGrad *grad);

void PATH(move_rows)(Queue *queue, const MoveRows *op);
void PATH(segment_sum)(Queue *queue, const SegmentSum *op);
void PATH(segment_sum_backward)(Queue *queue, const SegmentSum *op, const float *dy, float *dx);

void PATH(log_softmax)(Queue *queue, const LogSoftmax *op);
void PATH(log_softmax_backward)(Queue *queue, const LogSoftmax *op, const float *dy, float *dx);
void PATH(sample)(Queue *queue, const Sample *op);

void PATH(adam)(Queue *queue, const AdamStep *op);

void PATH(all_pairs)(Queue *queue, const AllPairs *op);
void PATH(pair_savings)(Queue *queue, const PairSavings *op);
void PATH(edge_features)(Queue *queue, const EdgeFeatures *op);

double PATH(weigh_times)(const TimeMatrix *matrix);
double PATH(route_saving)(const Insertion *op);
bool PATH(insert_route)(const Insertion *op);

extern const StrategyKernels PATH(strategies), PATH(exact_strategies);
