/* The table of kernels that know of stops, routes and minutes. The header that declares a kernel's
 * arguments defines what it computes. */
#pragma once

#include "kernels/insertion.h"
#include "kernels/savings.h"
#include "kernels/strategies.h"
#include "kernels/tensor.h"

typedef struct {
    void (*path_sums)(Queue *queue, const PathSums *op);
    void (*path_sums_backward)(Queue *queue, const PathSums *op, float *dy, float *dx);

    void (*path_scorer)(Queue *queue, const PathScorer *op);
    void (*path_scorer_backward)(Queue *queue, const PathScorer *op, const PathScorerGrad *grad);

    void (*all_pairs)(Queue *queue, const AllPairs *op);
    void (*edge_features)(Queue *queue, const EdgeFeatures *op);
    void (*journey_features)(Queue *queue, const JourneyFeatures *op);
    void (*pair_savings)(Queue *queue, const PairSavings *op);
    void (*start_mask)(Queue *queue, const StartMask *op);

    /* Annealing decides a microsecond at a time, so only back ends in host memory have these.
     * They stay last: a test checks that the GPU has all before them. */
    double (*weigh_times)(const TimeMatrix *matrix);
    double (*route_saving)(const Insertion *op);
    bool (*insert_route)(const Insertion *op);
    const StrategyKernels *strategies, *exact_strategies;
} TransitKernels;
