#include "engine/ops.h"

typedef struct {
    Linear op;
    Tensor *x, *weight, *bias;
} LinearRecord;

static void linear_backward(Tape *tape, const void *record, float *dy) {
    const LinearRecord *r = record;
    LinearGrad grad = {.dy = dy};
    grad.dx = gradient_if_needed(tape, r->x);
    grad.dweight = gradient_if_needed(tape, r->weight);
    grad.dbias = gradient_if_needed(tape, r->bias);
    CALL(tape->worker, tensor.linear_backward, &r->op, &grad);
}

/* Runs a record whose shapes are filled in. */
static Tensor *run_linear(Tape *tape, LinearRecord *r) {
    Tensor *y = tensor_new(tape, r->op.rows, r->op.outputs);
    r->op.x = r->x->data;
    r->op.weight = r->weight->data;
    r->op.bias = r->bias ? r->bias->data : NULL;
    r->op.bias_rows = r->bias ? r->bias->rows : 1;
    r->op.y = y->data;
    CALL(tape->worker, tensor.linear, &r->op);
    if (tape_wants(tape, 3, (Tensor *[]){r->x, r->weight, r->bias}))
        tape_record(tape, y, linear_backward, r, sizeof *r);
    return y;
}

static bool bias_fits(Tape *tape, const Tensor *bias, int rows, int outputs) {
    return shape_is(tape, "linear", "bias", bias, bias->rows, outputs) &&
           ((bias->rows > 0 && rows % bias->rows == 0) ||
            shape_fail(tape, "linear", "bias has %d rows, which do not divide the %d of x",
                       bias->rows, rows));
}

Tensor *op_linear(Tape *tape, Tensor *x, Tensor *weight, Tensor *bias, bool relu) {
    if (!shape_is(tape, "linear", "weight", weight, x->cols, weight->cols) ||
        (bias && !bias_fits(tape, bias, x->rows, weight->cols)))
        return tensor_zeros(tape, x->rows, weight->cols);
    Linear op = {.rows = x->rows, .inputs = x->cols, .outputs = weight->cols, .relu = relu};
    return run_linear(tape, &(LinearRecord){op, x, weight, bias});
}

Tensor *op_dot(Tape *tape, Tensor *x, Tensor *weight) {
    if (!shape_is(tape, "dot", "weight", weight, x->rows, x->cols))
        return tensor_zeros(tape, 1, 1);
    Linear op = {.rows = 1, .inputs = (int)tensor_size(x), .outputs = 1};
    return run_linear(tape, &(LinearRecord){op, x, weight, NULL});
}

static void relu_backward(Tape *tape, const void *record, float *dy) {
    Tensor *x = *(Tensor *const *)record;
    CALL(tape->worker, tensor.relu_backward, (int)tensor_size(x), x->data, dy,
         gradient_of(tape, x));
}

Tensor *op_relu(Tape *tape, Tensor *x) {
    Tensor *y = tensor_new(tape, x->rows, x->cols);
    CALL(tape->worker, tensor.relu, (int)tensor_size(x), x->data, y->data);
    if (tape_wants(tape, 1, &x))
        tape_record(tape, y, relu_backward, &x, sizeof(Tensor *));
    return y;
}

typedef struct {
    LayerNorm op;
    Tensor *x, *gain, *bias;
} NormRecord;

static void layer_norm_backward(Tape *tape, const void *record, float *dy) {
    const NormRecord *r = record;
    LayerNormGrad grad = {.dy = dy};
    grad.dx = gradient_of(tape, r->x);
    grad.dgain = gradient_of(tape, r->gain);
    grad.dbias = gradient_of(tape, r->bias);
    CALL(tape->worker, tensor.layer_norm_backward, &r->op, &grad);
}

Tensor *op_layer_norm(Tape *tape, Tensor *x, Tensor *gain, Tensor *bias) {
    if (!(width_fits(tape, "layer_norm", "x", x) &&
          shape_is(tape, "layer_norm", "gain", gain, 1, x->cols) &&
          shape_is(tape, "layer_norm", "bias", bias, 1, x->cols)))
        return tensor_zeros(tape, x->rows, x->cols);
    Tensor *y = tensor_new(tape, x->rows, x->cols);
    NormRecord r = {{x->rows, x->cols, x->data, gain->data, bias->data, y->data}, x, gain, bias};
    CALL(tape->worker, tensor.layer_norm, &r.op);
    if (tape_wants(tape, 3, (Tensor *[]){x, gain, bias}))
        tape_record(tape, y, layer_norm_backward, &r, sizeof r);
    return y;
}

static void multiply_backward(Tape *tape, const void *record, float *dy) {
    Tensor *const *factors = record;
    for (int i = 0; i < 2; i++)
        if (factors[i]->needs_gradient)
            CALL(tape->worker, tensor.multiply, (int)tensor_size(factors[i]), dy,
                 factors[1 - i]->data, true, gradient_of(tape, factors[i]));
}

Tensor *op_multiply(Tape *tape, Tensor *a, Tensor *b) {
    if (!shape_is(tape, "multiply", "b", b, a->rows, a->cols))
        return tensor_zeros(tape, a->rows, a->cols);
    Tensor *y = tensor_new(tape, a->rows, a->cols), *factors[] = {a, b};
    CALL(tape->worker, tensor.multiply, (int)tensor_size(a), a->data, b->data, false, y->data);
    if (tape_wants(tape, 2, factors))
        tape_record(tape, y, multiply_backward, factors, sizeof factors);
    return y;
}
