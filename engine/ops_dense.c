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
