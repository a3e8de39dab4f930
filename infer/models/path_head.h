/* What models share that score pairs of stops: those scores are summed along each path that a route
 * could take, and a perceptron, the path scorer, turns each sum into a logit. */
#pragma once

#include "engine/layers.h"
#include "infer/models/model.h"
#include "infer/models/path_ops.h"

/* The scorer is fused into one kernel, so its first layer comes in two parts. */
typedef struct {
    Perceptron net;  /* its `first` takes the context, once for each episode */
    int path_weight; /* takes the PATH_INPUTS, once for each path */
} PathHead;

/* `context` is the number of features of the route so far and of the state. */
PathHead path_head_declare(Parameters *parameters, int context);

/* The paths to choose among. The model fills in the mean and scale of `facts`. */
typedef struct {
    Tensor *score; /* the sum of pair scores of each */
    PathFacts facts;
} Paths;

/* A column with a score for each pair of the list. */
typedef Tensor *ScorePairs(const Forward *forward, PairList list);

#define EVERY_PAIR ((PairList){.replaced_feature = EDGE_DRIVE_MINUTES})

/* Sets the forward's `path_sums` from the scores of EVERY_PAIR. With stops, each stop of a path
 * adds the score of that stop paired with itself. */
void sum_along_paths(Forward *forward, Tensor *scores, bool with_stops);

Paths starting_paths(const Forward *forward, Segments segments);

/* An extension's score sums the pairs within it and those between it and the route. */
Paths extending_paths(Forward *forward, const Growing *growing, Segments segments,
                      ScorePairs *score_pairs, RideScale ride);

/* `context` has a row for each segment. */
Tensor *path_head_apply(const Forward *forward, PathHead head, Paths paths, Tensor *context);
