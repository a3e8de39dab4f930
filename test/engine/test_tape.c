/* The tape's bookkeeping. test_gradients checks each kernel, and test_policy the fused layers. */
#include <float.h>
#include <math.h>

#include "engine/ops.h"
#include "test/conformance/backends.h"
#include "test/support/planning.h"

enum { ROWS = 6, COLS = 5, VALUES = ROWS * COLS };

/* Uses x many times over, through every general operation, with one result left unused. */
static Tensor *tangle(Tape *tape, Tensor *x) {
    Worker *worker = tape->worker;
    const int32_t picks[] = {5, 0, 0, 3, 2}, places[] = {1, 1, 4, 0, 5}, starts[] = {0, 2, ROWS};
    const uint8_t mask[ROWS] = {1, 1, 1, 0, 1, 1};
    const float column[2 * COLS] = {0.3f, -0.7f, 0.2f, 0.9f, -0.4f, 0.6f, 0.1f, -0.8f, 0.5f, 0.35f};
    const int32_t *picked = UPLOAD(worker, picks, COLS);
    Segments segments = worker_segments(worker, 2, starts);

    Tensor *square = op_gather(tape, x, COLS, picked);
    Tensor *layer = op_linear(tape, x, square, op_segment_sum(tape, x, segments, 0.5f), true);
    Tensor *sum = op_add(tape, layer, op_scale(tape, square, -1.5f), UPLOAD(worker, places, COLS));
    op_relu(tape, sum);
    Tensor *wide = op_concatenate(tape, ROWS, 2, (Rows[]){{sum, NULL}, {op_relu(tape, x), NULL}});
    Tensor *logits = op_linear(tape, wide, tensor_from(tape, 2 * COLS, 1, column), NULL, false);

    Tensor *choices = op_log_softmax(tape, logits, segments, UPLOAD(worker, mask, ROWS));
    Tensor *taken = op_gather(tape, choices, 3, picked);
    Tensor *outcomes = op_gather(tape, op_log_sigmoid(tape, logits), 3, picked + 2);
    Tensor *errors = op_squared_error(tape, outcomes, tensor_from(tape, 3, 1, column));
    return op_dot(tape, taken, errors);
}

static float tangle_at(Worker *worker, const float *values) {
    Tape tape = {.worker = worker};
    return *tensor_read(&tape, tangle(&tape, tensor_from(&tape, ROWS, COLS, values)));
}

static void check_tangle(const Backend *backend) {
    Device device = test_device(backend, 1);
    Worker *worker = device.workers[0];
    Rng rng = {.seed = 4};
    float values[VALUES];
    for (int i = 0; i < VALUES; i++)
        values[i] = (float)rng_between(&rng, 0.1, 0.8) * (rng_below(&rng, 2) ? 1.f : -1.f);
    Tape tape = {.worker = worker, .recording = true};
    Tensor *x = tensor_from(&tape, ROWS, COLS, values);
    x->needs_gradient = true;
    tape_backward(&tape, tangle(&tape, x));
    const float *gradient = DOWNLOAD(worker, x->gradient, VALUES);

    const float step = 2e-3f;
    int sizeable = 0;
    for (int i = 0; i < VALUES; i++) {
        float kept = values[i];
        values[i] = kept + step;
        float above = tangle_at(worker, values);
        values[i] = kept - step;
        float below = tangle_at(worker, values);
        values[i] = kept;
        double rounding = 2 * FLT_EPSILON * fabsf(above) / step;
        assert_close(gradient[i], (above - below) / (2 * step),
                     1e-3 * fabsf(gradient[i]) + rounding);
        sizeable += fabsf(gradient[i]) > 50 * rounding;
    }
    assert_true(sizeable > VALUES / 2);
    device_close(&device);
}

static void gradients_match_finite_differences_on_every_path(void **state) {
    const Backend *backends[MAX_TESTED_BACKENDS];
    for (int i = tested_backends(backends); i-- > 0;)
        check_tangle(backends[i]);
}

static void only_what_needs_a_gradient_is_recorded(void **state) {
    Device device = test_device(NULL, 1);
    Tape tape = {.worker = device.workers[0], .recording = true};
    Tensor *x = tensor_zeros(&tape, ROWS, COLS);
    assert_false(tangle(&tape, x)->needs_gradient);
    x->needs_gradient = true;
    tape.recording = false;
    assert_false(tangle(&tape, x)->needs_gradient);
    assert_null(tape.last);
    tape.recording = true;
    assert_true(tangle(&tape, x)->needs_gradient);
    device_close(&device);
}

static void backward_passes_add_up_in_a_leaf(void **state) {
    Device device = test_device(NULL, 1);
    Tape tape = {.worker = device.workers[0], .recording = true};
    Tensor *x = tensor_from(&tape, 2, 1, (float[]){3, -2});
    x->needs_gradient = true;
    tape_backward(&tape, op_dot(&tape, x, x));
    tape_backward(&tape, op_scale(&tape, x, 10));
    const float *gradient = DOWNLOAD(tape.worker, x->gradient, 2);
    assert_close(gradient[0], 16, 0);
    assert_close(gradient[1], 6, 0);
    device_close(&device);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gradients_match_finite_differences_on_every_path),
        cmocka_unit_test(only_what_needs_a_gradient_is_recorded),
        cmocka_unit_test(backward_passes_add_up_in_a_leaf),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
