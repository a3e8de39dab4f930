/* Layers. Each holds indices into its model's parameters, and is applied to `weights`, the tensors
 * from parameters_bind. They start from the same distributions as PyTorch's and PyTorch
 * Geometric's. */
#pragma once

#include "engine/ops.h"
#include "engine/parameters.h"

typedef struct {
    int weight, bias;
} Dense;

/* Its weights are "parent.name.weight" and "parent.name.bias". */
Dense dense_declare(Parameters *parameters, const char *parent, const char *name, int inputs,
                    int outputs);
Tensor *dense_apply(Tape *tape, Tensor *weights, Dense layer, Tensor *x, bool relu);

typedef struct {
    int gain, bias;
} Norm;

Norm norm_declare(Parameters *parameters, const char *parent, const char *name, int width);
Tensor *norm_apply(Tape *tape, Tensor *weights, Norm layer, Tensor *x);

/* Two hidden layers with ReLU, and one output. */
typedef struct {
    Dense first, hidden, out;
} Perceptron;

/* The first layer takes `inputs` of its `fan_in`; a fused kernel may supply the rest. */
Perceptron perceptron_declare(Parameters *parameters, const char *name, int inputs, int width,
                              int fan_in);

/* Makes its output start out `factor` times as large, and without a bias. */
void perceptron_scale_output(Parameters *parameters, Perceptron layer, float factor);

Tensor *perceptron_apply(Tape *tape, Tensor *weights, Perceptron layer, Tensor *x);

/* For a fused scorer, whose kernel applies the weight `first` and the last two layers. */
ScorerWeights perceptron_scorer(Tensor *weights, Perceptron layer, int first);

/* GATv2 with edge features. Those that are the same on all edges of a graph are given once for each
 * graph, as `shared`, and become part of a bias. */
typedef struct {
    int inputs, width, heads, edge_features, shared_features;
    bool edge_messages;
} Gatv2Shape;

typedef struct {
    Gatv2Shape shape;
    Dense source, target;
    int edge_weight, shared_weight, message_weight, attention, bias;
} Gatv2;

Gatv2 gatv2_declare(Parameters *parameters, const char *name, Gatv2Shape shape);

/* Projects the nodes, for op_attention or op_sparse_attention. */
AttentionInput gatv2_project(Tape *tape, Tensor *weights, Gatv2 layer, Segments graphs,
                             Tensor *shared, Tensor *x);
