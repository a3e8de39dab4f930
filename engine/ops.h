/* The differentiable operations. kernels/neural.h gives each one's formula.
 * Each checks its shapes as engine/shapes.h describes. Index lists, segments and masks are in
 * device memory, so the numbers in them are not checked. */
#pragma once

#include "engine/shapes.h"

/* Dense layers: engine/ops_dense.c */

/* `bias` may be NULL, or have a row for each equal run of x's rows. */
Tensor *op_linear(Tape *tape, Tensor *x, Tensor *weight, Tensor *bias, bool relu);
Tensor *op_relu(Tape *tape, Tensor *x);

Tensor *op_layer_norm(Tape *tape, Tensor *x, Tensor *gain, Tensor *bias);

/* Element by element. */
Tensor *op_multiply(Tape *tape, Tensor *a, Tensor *b);

/* The sum of x times weight, element by element, as a single number. */
Tensor *op_dot(Tape *tape, Tensor *x, Tensor *weight);

/* Rows: engine/ops_rows.c */

typedef struct {
    Tensor *tensor;
    const int32_t *rows; /* which rows to take, or NULL for all in order */
} Rows;

/* The parts side by side, each `rows` long. */
Tensor *op_concatenate(Tape *tape, int rows, int part_count, const Rows *parts);
Tensor *op_gather(Tape *tape, Tensor *x, int count, const int32_t *rows);

/* base, with row k of x added to row rows[k], or to row k if `rows` is NULL. */
Tensor *op_add(Tape *tape, Tensor *base, Tensor *x, const int32_t *rows);

/* Only on a tape that is not recording. */
void op_add_in_place(Tape *tape, Tensor *base, const Tensor *x);

Tensor *op_scale(Tape *tape, Tensor *x, float scale);
Tensor *op_segment_sum(Tape *tape, Tensor *x, Segments segments, float scale);

/* It waits for the device if the segments differ in length. */
Tensor *op_segment_mean(Tape *tape, Tensor *x, Segments segments);

/* Row s of x, once for each row of segment s. */
Tensor *op_segment_repeat(Tape *tape, Tensor *x, Segments segments);

/* Probabilities and losses, on single columns: engine/ops_choice.c */

Tensor *op_log_softmax(Tape *tape, Tensor *x, Segments segments, const uint8_t *mask);

/* Two rows for each of x: the log-probabilities of no and of yes. */
Tensor *op_log_sigmoid(Tape *tape, Tensor *x);
Tensor *op_squared_error(Tape *tape, Tensor *x, const Tensor *target);

/* Fused layers on graphs: engine/ops_graph.c */

typedef struct {
    Tensor *source, *target; /* their width is the layer's */
    Tensor *edge_weight, *attention, *bias;
    Tensor *message_weight; /* NULL to keep the edge features out of the messages */
    int heads;
    bool relu;
} AttentionInput;

Tensor *op_attention(Tape *tape, Graphs graphs, AttentionInput input);
Tensor *op_sparse_attention(Tape *tape, SparseGraph graph, AttentionInput input);

/* The kernel's arguments, short of the graphs and the outputs. */
Attention attention_arguments(AttentionInput input);

/* A three-layer perceptron with one output, short of its first bias. */
typedef struct {
    Tensor *first, *hidden, *hidden_bias, *out, *out_bias;
} ScorerWeights;

/* For the operations that take them: whether they need a gradient, and whether they are those of
 * layers so wide on so many inputs. */
bool scorer_wanted(const Tape *tape, ScorerWeights weights);
bool scorer_fits(Tape *tape, const char *op, ScorerWeights weights, int inputs, int width);

typedef struct {
    int count;
    const ListedPair *pairs; /* NULL for every pair of every graph */
    int replaced_feature;
} PairList;

Tensor *op_pair_scores(Tape *tape, Graphs graphs, PairList list, Tensor *nodes,
                       ScorerWeights weights);
