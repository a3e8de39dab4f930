#include "engine/layers.h"

#include <math.h>

static float by_fan_in(int inputs) {
    return 1 / sqrtf((float)inputs);
}

static float glorot(int inputs, int outputs) {
    return sqrtf(6 / (float)(inputs + outputs));
}

static Dense dense_within(Parameters *parameters, const char *parent, const char *name, int inputs,
                          int outputs, int fan_in, float weight_bound) {
    char full[40];
    snprintf(full, sizeof full, "%s.%s", parent, name);
    Dense layer;
    layer.weight = parameter_add(parameters, full, "weight", inputs, outputs, weight_bound);
    layer.bias = parameter_add(parameters, full, "bias", 1, outputs, by_fan_in(fan_in));
    return layer;
}

Dense dense_declare(Parameters *parameters, const char *parent, const char *name, int inputs,
                    int outputs) {
    return dense_within(parameters, parent, name, inputs, outputs, inputs, by_fan_in(inputs));
}

Tensor *dense_apply(Tape *tape, Tensor *weights, Dense layer, Tensor *x, bool relu) {
    return op_linear(tape, x, &weights[layer.weight], &weights[layer.bias], relu);
}

Norm norm_declare(Parameters *parameters, const char *parent, const char *name, int width) {
    char full[40];
    snprintf(full, sizeof full, "%s.%s", parent, name);
    Norm layer;
    layer.gain = parameter_add(parameters, full, "gain", 1, width, 0);
    layer.bias = parameter_add(parameters, full, "bias", 1, width, 0);
    parameters->list[layer.gain].init_centre = 1;
    return layer;
}

Tensor *norm_apply(Tape *tape, Tensor *weights, Norm layer, Tensor *x) {
    return op_layer_norm(tape, x, &weights[layer.gain], &weights[layer.bias]);
}

Perceptron perceptron_declare(Parameters *parameters, const char *name, int inputs, int width,
                              int fan_in) {
    Perceptron layer;
    layer.first = dense_within(parameters, name, "first", inputs, width, fan_in, by_fan_in(fan_in));
    layer.hidden = dense_declare(parameters, name, "hidden", width, width);
    layer.out = dense_declare(parameters, name, "out", width, 1);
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

Gatv2 gatv2_declare(Parameters *parameters, const char *name, Gatv2Shape shape) {
    int inputs = shape.inputs, width = shape.width, features = shape.edge_features;
    float node = glorot(inputs, width), edge = glorot(features + shape.shared_features, width);
    Gatv2 layer = {.shape = shape};
    layer.source = dense_within(parameters, name, "source", inputs, width, inputs, node);
    layer.target = dense_within(parameters, name, "target", inputs, width, inputs, node);
    layer.edge_weight = parameter_add(parameters, name, "edge_weight", features, width, edge);
    if (shape.shared_features)
        layer.shared_weight =
            parameter_add(parameters, name, "shared_weight", shape.shared_features, width, edge);
    if (shape.edge_messages)
        layer.message_weight =
            parameter_add(parameters, name, "message_weight", features, width, edge);
    layer.attention = parameter_add(parameters, name, "attention", 1, width,
                                    glorot(shape.heads, width / shape.heads));
    layer.bias = parameter_add(parameters, name, "bias", 1, width, 0);
    return layer;
}

AttentionInput gatv2_project(Tape *tape, Tensor *weights, Gatv2 layer, Segments graphs,
                             Tensor *shared, Tensor *x) {
    Tensor *bias = &weights[layer.target.bias];
    if (layer.shape.shared_features) {
        bias = op_linear(tape, shared, &weights[layer.shared_weight], bias, false);
        if (!segments_are_equal(graphs))
            bias = op_segment_repeat(tape, bias, graphs);
    }
    AttentionInput input = {.edge_weight = &weights[layer.edge_weight],
                            .attention = &weights[layer.attention],
                            .bias = &weights[layer.bias],
                            .heads = layer.shape.heads};
    if (layer.shape.edge_messages)
        input.message_weight = &weights[layer.message_weight];
    input.source = dense_apply(tape, weights, layer.source, x, false);
    input.target = op_linear(tape, x, &weights[layer.target.weight], bias, false);
    return input;
}
