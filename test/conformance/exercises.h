/* The exercises of the kernels that have a backward pass, each after the shape that it takes. */
#pragma once

#include "test/conformance/fixtures.h"

enum { NO_DX = 1, NO_DWEIGHT = 2, NO_DBIAS = 4 };

typedef struct {
    int rows, inputs, outputs;
    int bias_rows; /* 0 for no bias */
    bool relu;
    int omitted; /* NO_DX and so on */
} LinearShape;
Exercise exercise_linear;

typedef struct {
    int rows, width;
    float centre; /* of the inputs: far from 0, it shows up a careless variance */
} LayerNormShape;
Exercise exercise_layer_norm;

typedef struct {
    int graphs, nodes, features;
    bool relu, forward_only, messages;
    bool sharp;       /* scores in the hundreds, which overflow a careless softmax */
    int width, heads; /* 0 for the paper's */
    int degree;       /* the most edges of a node; 0 for dense graphs */
} AttentionShape;
Exercise exercise_attention;

typedef struct {
    int graphs, nodes, features;
    int listed; /* 0 for all pairs */
    int replaced_feature;
    bool forward_only;
} PairScorerShape;
Exercise exercise_pair_scorer;

typedef struct {
    int count, layouts, nodes, levels;
    bool with_nodes;
} PathSumsShape;
Exercise exercise_path_sums;

Exercise exercise_path_scorer; /* takes a Ragged */

typedef struct {
    Ragged segments;
    int width;
    float scale;
} SegmentSumShape;
Exercise exercise_segment_sum;

typedef struct {
    Ragged segments;
    float low, high; /* of the logits */
    float masked;    /* the share of rows; 0 for no mask */
} LogSoftmaxShape;
Exercise exercise_log_softmax;

typedef struct {
    int count;
    float limit; /* of the inputs' magnitude */
} ElementwiseShape;
Exercise exercise_relu, exercise_multiply, exercise_log_sigmoid, exercise_squared_error;
