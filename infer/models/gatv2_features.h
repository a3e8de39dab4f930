/* What the paper's policy sees of a batch of episodes: appendix A.1, but with state features
 * that do not depend on the scale of the city. */
#pragma once

#include "infer/batch.h"
#include "infer/models/path_ops.h"

enum { BACKBONE_LAYERS = 5 };

enum {
    NODE_FEATURES = 4,  /* x and y in metres, links in, links out */
    ALPHA_FEATURES = 2, /* alpha and 1 - alpha: edge features that all edges share */
    ROUTE_FEATURES = 2, /* the minutes and stops of the route so far */
    PLAN_FEATURES = 7,  /* see describe_plan */
    STATE_FEATURES = PLAN_FEATURES + JOURNEY_FEATURES,
};

/* Where each kind of input begins in the policy's normaliser. */
enum {
    INPUT_NODE = 0,
    INPUT_EDGE = INPUT_NODE + NODE_FEATURES,
    INPUT_ALPHA = INPUT_EDGE + EDGE_FEATURES,
    INPUT_PATH = INPUT_ALPHA + ALPHA_FEATURES,
    INPUT_EXTENDING_ROUTE = INPUT_PATH + PATH_INPUTS,
    INPUT_HALTING_ROUTE = INPUT_EXTENDING_ROUTE + ROUTE_FEATURES,
    INPUT_PLAN = INPUT_HALTING_ROUTE + ROUTE_FEATURES,
    INPUT_JOURNEYS = INPUT_PLAN + PLAN_FEATURES,
    GATV2_INPUTS = INPUT_JOURNEYS + JOURNEY_FEATURES,
};

/* Normalised. It holds for the whole of the route. */
typedef struct {
    Graphs graphs;
    Segments cities; /* each state's stops */
    Tensor *nodes, *alphas, *state;
} Observation;

Observation observe_graphs(const Batch *batch);

/* For sparse attention: a stop hears itself, the stops that it has links to, and the few others
 * that it has most demand with. */
SparseGraph observe_neighbours(const Batch *batch, const Observation *seen);

void describe_stop(const City *city, int stop, float features[NODE_FEATURES]);

/* The routes of these episodes, or an empty one for each state if `which` is NULL, beside their
 * states. */
Tensor *observe_routes(const Batch *batch, const Observation *seen, int input, int count,
                       const int32_t *which);

/* Notes the path scorer's inputs, for the paths that can be chosen. */
void note_path_inputs(const Batch *batch, const Tensor *score, PathFacts facts,
                      const uint8_t *mask);
