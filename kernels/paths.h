/* The arguments of the kernels that score the paths which a route could take. The conventions are
 * those of kernels/neural.h. */
#pragma once

#include "kernels/neural.h"

enum {
    PATH_WIDTH = 16, /* of the path scorer's layers */
    PATH_INPUTS = 3, /* a path's score, minutes and stops */
};

/* A path between a pair of nodes, and the three paths left when it loses its ends. */
typedef struct {
    int32_t pair, without_first, without_last, without_both;
} PathStep;

/* The paths of several graphs, called layouts, at most one a pair. Level l holds the paths of
 * l + 2 nodes, whose steps refer only to lower levels and to pairs (i,i). A path of level 0 has no
 * nodes between its ends, so its `without_both` may be any (i,i), and is ignored. */
typedef struct {
    int nodes, levels;
    const PathStep *steps;       /* [layouts][pair_count(nodes)], of which the first few are used */
    const int32_t *level_starts; /* [layouts][levels + 1], into that layout's steps */
} PathTable;

/* y[pair] is the sum of x over all pairs of distinct nodes on that pair's path, or 0 without one:
 *   y[pair] = x[pair] + y[without_first] + y[without_last] - y[without_both]
 * With nodes, each node of the path adds x[(i,i)] too, and that is then also y[(i,i)]. */
typedef struct {
    int count;
    PathTable paths;
    const int32_t *layout; /* [count] */
    const float *x;        /* [count][pair_count(nodes)] */
    float *y;
    bool with_nodes;
} PathSums;

/* A three-layer perceptron on paths. What the paths of a segment share arrives as its bias.
 *   h = relu((([score, minutes, stops] - mean) * scale) first_weight + first_bias[segment])
 *   y = relu(h hidden_weight + hidden_bias) . out_weight + out_bias */
typedef struct {
    int rows;
    Segments segments;
    float mean[PATH_INPUTS], scale[PATH_INPUTS];
    const float *score, *minutes, *stops; /* [rows] */
    const float *first_weight;            /* [PATH_INPUTS][PATH_WIDTH] */
    const float *first_bias;              /* [segments.count][PATH_WIDTH] */
    const float *hidden_weight, *hidden_bias, *out_weight, *out_bias;
    float *y;
} PathScorer;

typedef struct {
    float *dy, *dscore;
    float *dfirst_weight, *dfirst_bias, *dhidden_weight, *dhidden_bias, *dout_weight, *dout_bias;
} PathScorerGrad;
