#include "engine/layers.h"

#include <math.h>

static float by_fan_in(int inputs) {
    return 1 / sqrtf((float)inputs);
}

static float glorot(int inputs, int outputs) {
    return sqrtf(6 / (float)(inputs + outputs));
}

static Dense dense_declare(Parameters *parameters, const char *parent, const char *name, int inputs,
                           int outputs, int fan_in, float weight_bound) {
    char full[40];
    snprintf(full, sizeof full, "%s.%s", parent, name);
    Dense layer;
    layer.weight = parameter_add(parameters, full, "weight", inputs, outputs, weight_bound);
    layer.bias = parameter_add(parameters, full, "bias", 1, outputs, by_fan_in(fan_in));
    return layer;
}

Tensor *dense_apply(Tape *tape, Tensor *weights, Dense layer, Tensor *x, bool relu) {
    return op_linear(tape, x, &weights[layer.weight], &weights[layer.bias], relu);
}

Perceptron perceptron_declare(Parameters *parameters, const char *name, int inputs, int width,
                              int fan_in) {
    Perceptron layer;
    layer.first =
        dense_declare(parameters, name, "first", inputs, width, fan_in, by_fan_in(fan_in));
    layer.hidden = dense_declare(parameters, name, "hidden", width, width, width, by_fan_in(width));
    layer.out = dense_declare(parameters, name, "out", width, 1, width, by_fan_in(width));
    return layer;
}

void perceptron_scale_output(Parameters *parameters, Perceptron layer, float factor) {
    parameters->list[layer.out.weight].init_bound *= factor;
    parameters->list[layer.out.bias].init_bound = 0;
}

Tensor *perceptron_apply(Tape *tape, Tensor *weights, Perceptron layer, Tensor *x) {
    x = dense_apply(tape, weights, layer.first, x, true);
    x = dense_apply(tape, weights, layer.hidden, x, true);
    return dense_apply(tape, weights, layer.out, x, false);
}

ScorerWeights perceptron_scorer(Tensor *weights, Perceptron layer, int first) {
    return (ScorerWeights){&weights[first], &weights[layer.hidden.weight],
                           &weights[layer.hidden.bias], &weights[layer.out.weight],
                           &weights[layer.out.bias]};
}

Gatv2 gatv2_declare(Parameters *parameters, const char *name, int inputs, int edge_features,
                    int shared_features) {
    float node = glorot(inputs, WIDTH), edge = glorot(edge_features + shared_features, WIDTH);
    Gatv2 layer;
    layer.source = dense_declare(parameters, name, "source", inputs, WIDTH, inputs, node);
    layer.target = dense_declare(parameters, name, "target", inputs, WIDTH, inputs, node);
    layer.edge_weight = parameter_add(parameters, name, "edge_weight", edge_features, WIDTH, edge);
    layer.shared_weight =
        parameter_add(parameters, name, "shared_weight", shared_features, WIDTH, edge);
    layer.attention =
        parameter_add(parameters, name, "attention", 1, WIDTH, glorot(HEADS, WIDTH / HEADS));
    layer.bias = parameter_add(parameters, name, "bias", 1, WIDTH, 0);
    return layer;
}

Tensor *gatv2_apply(Tape *tape, Tensor *weights, Gatv2 layer, Graphs graphs, Tensor *shared,
                    Tensor *x, bool relu) {
    Dense folded = {layer.shared_weight, layer.target.bias};
    Tensor *graph_bias = dense_apply(tape, weights, folded, shared, false);
    Tensor *source = dense_apply(tape, weights, layer.source, x, false);
    Tensor *target = op_linear(tape, x, &weights[layer.target.weight], graph_bias, false);
    AttentionWeights own = {&weights[layer.edge_weight], &weights[layer.attention],
                            &weights[layer.bias]};
    return op_attention(tape, graphs, source, target, own, relu);
}
