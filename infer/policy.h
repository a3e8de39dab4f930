/* A policy's weights, and the files that hold them. */
#pragma once

#include "engine/layers.h"
#include "engine/normaliser.h"

enum { BACKBONE_LAYERS = 5 };

/* Both score pairs of stops, sum the scores along each path that a route could take, and choose
 * among those. */
typedef enum {
    POLICY_GATV2,   /* the paper's, of appendix A.2 */
    POLICY_SAVINGS, /* ours, which sees infer/savings.h and weighs halting against each extension */
} PolicyKind;

extern const char *const POLICY_NAMES[]; /* ends with NULL */

typedef struct {
    PolicyKind kind;
    Parameters parameters;
    Normaliser normaliser;

    /* A fused scorer's first layer comes in parts, by how often each has to be applied. */
    Perceptron path; /* its `first` takes the route so far and the state */
    int path_weight;

    /* Only the paper's. */
    Gatv2 backbone[BACKBONE_LAYERS];
    Perceptron pair; /* its `first` takes alpha */
    int pair_node_weight, pair_edge_weight;
    Perceptron halt;

    /* Only ours. It has no biases, so a pair that gains nothing scores nothing. */
    int savings_weight, savings_out;
} Policy;

/* With weights of zero, in the worker's device arena. */
void policy_open(Policy *policy, PolicyKind kind, Worker *worker);

/* Adds the weights, the normaliser and the architecture to a checkpoint, and takes them from one.
 */
void policy_store(const Policy *policy, Worker *worker, Checkpoint *checkpoint);
bool policy_fetch(Policy *policy, Worker *worker, const Checkpoint *checkpoint, Error *error);

extern const CheckpointKind POLICY_FILE;

/* Opens the policy in that file, or the one built into the program if `path` is NULL. */
bool policy_load(Policy *policy, Worker *worker, const char *path, Error *error);
