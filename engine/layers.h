/* Layers. Each holds indices into its model's parameters, and is applied to `weights`, the tensors
 * from parameters_bind. They start from the same distributions as PyTorch's and PyTorch
 * Geometric's. */
#pragma once

#include "engine/ops.h"
#include "engine/parameters.h"

typedef struct {
    int weight, bias;
} Dense;

Tensor *dense_apply(Tape *tape, Tensor *weights, Dense layer, Tensor *x, bool relu);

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
    Dense source, target;
    int edge_weight, shared_weight, attention, bias;
} Gatv2;

Gatv2 gatv2_declare(Parameters *parameters, const char *name, int inputs, int edge_features,
                    int shared_features);
Tensor *gatv2_apply(Tape *tape, Tensor *weights, Gatv2 layer, Graphs graphs, Tensor *shared,
                    Tensor *x, bool relu);
