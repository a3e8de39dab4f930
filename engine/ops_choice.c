#include "engine/ops.h"

typedef struct {
    LogSoftmax op;
    Tensor *x;
} SoftmaxRecord;

static void log_softmax_backward(Tape *tape, const void *record, float *dy) {
    const SoftmaxRecord *r = record;
    CALL(tape->worker, tensor.log_softmax_backward, &r->op, dy, gradient_of(tape, r->x));
}

Tensor *op_log_softmax(Tape *tape, Tensor *x, Segments segments, const uint8_t *mask) {
    if (!shape_is_column(tape, "log_softmax", "x", x) ||
        !segments_cover(tape, "log_softmax", segments, x->rows))
        return tensor_zeros(tape, x->rows, 1);
    Tensor *y = tensor_new(tape, x->rows, 1);
    SoftmaxRecord r = {{x->rows, segments, mask, x->data, y->data}, x};
    CALL(tape->worker, tensor.log_softmax, &r.op);
    if (tape_wants(tape, 1, &x))
        tape_record(tape, y, log_softmax_backward, &r, sizeof r);
    return y;
}

static void log_sigmoid_backward(Tape *tape, const void *record, float *dy) {
    Tensor *x = *(Tensor *const *)record;
    CALL(tape->worker, tensor.log_sigmoid_backward, x->rows, x->data, dy, gradient_of(tape, x));
}

Tensor *op_log_sigmoid(Tape *tape, Tensor *x) {
    if (!shape_is_column(tape, "log_sigmoid", "x", x))
        return tensor_zeros(tape, 2 * x->rows, 1);
    Tensor *y = tensor_new(tape, 2 * x->rows, 1);
    CALL(tape->worker, tensor.log_sigmoid, x->rows, x->data, y->data);
    if (tape_wants(tape, 1, &x))
        tape_record(tape, y, log_sigmoid_backward, &x, sizeof(Tensor *));
    return y;
}

typedef struct {
    Tensor *x;
    const float *target;
} ErrorRecord;

static void squared_error_backward(Tape *tape, const void *record, float *dy) {
    const ErrorRecord *r = record;
    CALL(tape->worker, tensor.squared_error_backward, r->x->rows, r->x->data, r->target, dy,
         gradient_of(tape, r->x));
}

Tensor *op_squared_error(Tape *tape, Tensor *x, const Tensor *target) {
    if (!shape_is_column(tape, "squared_error", "x", x) ||
        !shape_is(tape, "squared_error", "target", target, x->rows, 1))
        return tensor_zeros(tape, x->rows, 1);
    Tensor *y = tensor_new(tape, x->rows, 1);
    ErrorRecord r = {x, target->data};
    CALL(tape->worker, tensor.squared_error, x->rows, x->data, r.target, y->data);
    if (tape_wants(tape, 1, &x))
        tape_record(tape, y, squared_error_backward, &r, sizeof r);
    return y;
}
