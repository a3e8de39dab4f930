/* The policy of appendix A.2: its weights, and the files that hold them. */
#pragma once

#include "engine/layers.h"
#include "engine/normaliser.h"

enum { BACKBONE_LAYERS = 5 };

typedef struct {
    Parameters parameters;
    Normaliser normaliser;
    Gatv2 backbone[BACKBONE_LAYERS];

    /* A fused scorer's first layer comes in parts, by how often each has to be applied. */
    Perceptron pair; /* its `first` takes alpha */
    int pair_node_weight, pair_edge_weight;
    Perceptron path; /* its `first` takes the route so far and the state */
    int path_weight;

    Perceptron halt;
} Policy;

/* With weights of zero, in the worker's device arena. */
void policy_open(Policy *policy, Worker *worker);

/* Adds the weights, the normaliser and the architecture to a checkpoint, and takes them from one.
 */
void policy_store(const Policy *policy, Worker *worker, Checkpoint *checkpoint);
bool policy_fetch(Policy *policy, Worker *worker, const Checkpoint *checkpoint, Error *error);

extern const CheckpointKind POLICY_FILE;

/* Opens the policy in that file, or the one built into the program if `path` is NULL. */
bool policy_load(Policy *policy, Worker *worker, const char *path, Error *error);
