/* The plain twins: each kernel's definition as the simplest loops, mostly in doubles. They save
 * nothing for the backward pass. Any back end with a host queue may borrow them. */
#pragma once

#include "kernels/edges.h"
#include "kernels/host.h"

void plain_linear(Queue *queue, const Linear *op);
void plain_linear_backward(Queue *queue, const Linear *op, const LinearGrad *grad);

void plain_layer_norm(Queue *queue, const LayerNorm *op);
void plain_layer_norm_backward(Queue *queue, const LayerNorm *op, const LayerNormGrad *grad);

/* share[k][h] is how much of node i's head h comes along its k-th edge. */
void plain_attention_shares(const Attention *op, int i, double *share);
size_t plain_attention_saved_bytes(const Attention *op);
void plain_attention(Queue *queue, const Attention *op);
void plain_attention_backward(Queue *queue, const Attention *op, const AttentionGrad *grad);

size_t plain_pair_saved_bytes(int rows);
void plain_pair_scorer(Queue *queue, const PairScorer *op);
void plain_pair_scorer_backward(Queue *queue, const PairScorer *op, const PairScorerGrad *grad);
void plain_pair_rows(Queue *queue, const PairRows *op);

void plain_path_sums(Queue *queue, const PathSums *op);
void plain_path_sums_backward(Queue *queue, const PathSums *op, float *dy, float *dx);

void plain_path_scorer(Queue *queue, const PathScorer *op);
void plain_path_scorer_backward(Queue *queue, const PathScorer *op, const PathScorerGrad *grad);

void plain_move_rows(Queue *queue, const MoveRows *op);

void plain_segment_sum(Queue *queue, const SegmentSum *op);
void plain_segment_sum_backward(Queue *queue, const SegmentSum *op, const float *dy, float *dx);

void plain_log_softmax(Queue *queue, const LogSoftmax *op);
void plain_log_softmax_backward(Queue *queue, const LogSoftmax *op, const float *dy, float *dx);

void plain_relu(Queue *queue, int count, const float *x, float *y);
void plain_relu_backward(Queue *queue, int count, const float *x, const float *dy, float *dx);

void plain_multiply(Queue *queue, int count, const float *a, const float *b, bool accumulate,
                    float *y);

void plain_log_sigmoid(Queue *queue, int count, const float *x, float *y);
void plain_log_sigmoid_backward(Queue *queue, int count, const float *x, const float *dy,
                                float *dx);

void plain_squared_error(Queue *queue, int count, const float *x, const float *target, float *y);
void plain_squared_error_backward(Queue *queue, int count, const float *x, const float *target,
                                  const float *dy, float *dx);

void plain_sample(Queue *queue, const Sample *op);
void plain_adam(Queue *queue, const AdamStep *op);

void plain_all_pairs(Queue *queue, const AllPairs *op);
void plain_edge_features(Queue *queue, const EdgeFeatures *op);
void plain_journey_features(Queue *queue, const JourneyFeatures *op);
void plain_pair_savings(Queue *queue, const PairSavings *op);
void plain_start_mask(Queue *queue, const StartMask *op);

double plain_weigh_times(const TimeMatrix *matrix);
double plain_route_saving(const Insertion *op);
bool plain_insert_route(const Insertion *op);

extern const StrategyKernels plain_strategies;
