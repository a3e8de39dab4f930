/* Linear layers, layer norm, elementwise functions and Adam. */
#include "test/conformance/exercises.h"
#include "test/conformance/suite.h"

void exercise_linear(Rig *rig, const void *given) {
    const LinearShape *shape = given;
    Linear op = {shape->rows, shape->inputs, shape->outputs, max_int(shape->bias_rows, 1),
                 .relu = shape->relu};
    /* Without a kink to avoid, full mantissas show up arithmetic in less than single precision. */
    Distribution x = op.relu ? ON_GRID(1, 0x1p-6f) : BETWEEN(-1, 1);
    Distribution weight = op.relu ? ON_GRID(0.5f, 0x1p-8f) : BETWEEN(-0.5f, 0.5f);
    op.x = rig_input(rig, op.rows * op.inputs, x);
    op.weight = rig_input(rig, op.inputs * op.outputs, weight);
    if (shape->bias_rows)
        op.bias = rig_input(rig, op.bias_rows * op.outputs, OFF_GRID(1, 0x1p-14f, 0x1p-15f));
    op.y = rig_output(rig, "y", op.rows * op.outputs);
    RUN(rig, tensor.linear, &op);

    LinearGrad grad = {.dy = rig_upstream(rig, op.y)};
    if (!(shape->omitted & NO_DX))
        grad.dx = rig_gradient(rig, "dx", op.x);
    if (!(shape->omitted & NO_DWEIGHT))
        grad.dweight = rig_gradient(rig, "dweight", op.weight);
    if (op.bias && !(shape->omitted & NO_DBIAS))
        grad.dbias = rig_gradient(rig, "dbias", op.bias);
    RUN(rig, tensor.linear_backward, &op, &grad);
}

void test_linear(void **state) {
    static const LinearShape shapes[] = {
        {1, 1, 1, .bias_rows = 1},
        {1, 64, 1, .bias_rows = 1},
        {1, 204, 64, .bias_rows = 1, .relu = true},
        {15, 4, 64, .bias_rows = 1, .omitted = NO_DX},
        {60, 2, 64, .bias_rows = 3, .relu = true},
        {2, 64, 64, .bias_rows = 2},
        {33, 64, 64, .bias_rows = 0},
        {127, 64, 64, .bias_rows = 1, .relu = true},
        {LARGE, 64, 64, .bias_rows = 7},
        {20, 64, 64, .bias_rows = 4, .relu = true, .omitted = NO_DWEIGHT},
        {5, 64, 64, .bias_rows = 1, .relu = true, .omitted = NO_DBIAS},
        {4, 64, 64, .bias_rows = 1, .relu = true, .omitted = NO_DX | NO_DWEIGHT},
        {3, 64, 64, .bias_rows = 1, .omitted = NO_DX | NO_DWEIGHT | NO_DBIAS},
        {33, 204, 64, .bias_rows = 1},
        {127, 64, 1, .bias_rows = 1},
        {15, 64, 1, .bias_rows = 5, .relu = true},
        {7, 12, 16, .bias_rows = 1, .omitted = NO_DX},
        {64, 12, 16, .bias_rows = 0},
        {65, 11, 36, .bias_rows = 1, .relu = true},
        {300, 36, 36, .bias_rows = 1, .relu = true},
        {9, 36, 36, .bias_rows = 9},
        {513, 36, 1, .bias_rows = 0},
        {130, 32, 32, .bias_rows = 1},
        {75, 32, 64, .bias_rows = 1, .relu = true},
        {75, 64, 32, .bias_rows = 75},
        {33, 48, 96, .bias_rows = 1},
        {33, 96, 48, .bias_rows = 1},
        {9, 16, 16, .bias_rows = 1},
        {9, 40, 32, .bias_rows = 1},
        {17, 32, 1, .bias_rows = 1},
        {17, 16, 1, .bias_rows = 1},
        {6, 17, 131, .bias_rows = 2},
    };
    COMPARE_WITH_TWIN(state, exercise_linear, shapes);
}

void exercise_layer_norm(Rig *rig, const void *given) {
    const LayerNormShape *shape = given;
    LayerNorm op = {.rows = shape->rows, .width = shape->width};
    op.x = rig_input(rig, op.rows * op.width, BETWEEN(shape->centre - 2, shape->centre + 2));
    op.gain = rig_input(rig, op.width, BETWEEN(0.5f, 1.5f));
    op.bias = rig_input(rig, op.width, BETWEEN(-1, 1));
    op.y = rig_output(rig, "y", op.rows * op.width);
    RUN(rig, tensor.layer_norm, &op);

    LayerNormGrad grad = {.dy = rig_upstream(rig, op.y)};
    grad.dx = rig_gradient(rig, "dx", op.x);
    grad.dgain = rig_gradient(rig, "dgain", op.gain);
    grad.dbias = rig_gradient(rig, "dbias", op.bias);
    RUN(rig, tensor.layer_norm_backward, &op, &grad);
}

void test_layer_norm(void **state) {
    static const LayerNormShape shapes[] = {
        {3, 1, 0},    {1, 16, 0},   {LARGE, 32, 0}, {33, 32, 100},     {15, 48, 1},
        {127, 64, 0}, {17, 128, 0}, {33, 35, 3},    {5, MAX_WIDTH, 0},
    };
    COMPARE_WITH_TWIN(state, exercise_layer_norm, shapes);
}

static const ElementwiseShape elementwise_shapes[] = {
    {1, 2}, {2, 2}, {15, 2}, {33, 8}, {127, 200}, {LARGE, 2}, {5000, 20},
};

void exercise_relu(Rig *rig, const void *given) {
    const ElementwiseShape *shape = given;
    const float *x = rig_input(rig, shape->count, OFF_GRID(shape->limit, 0x1p-12f, 0x1p-13f));
    float *y = rig_output(rig, "y", shape->count);
    float *dy = rig_upstream(rig, y), *dx = rig_gradient(rig, "dx", x);
    RUN(rig, tensor.relu, shape->count, x, y);
    RUN(rig, tensor.relu_backward, shape->count, x, dy, dx);
}

void test_relu(void **state) {
    COMPARE_WITH_TWIN(state, exercise_relu, elementwise_shapes);
}

void exercise_multiply(Rig *rig, const void *given) {
    const ElementwiseShape *shape = given;
    const float *a = rig_input(rig, shape->count, BETWEEN(-shape->limit, shape->limit));
    const float *b = rig_input(rig, shape->count, BETWEEN(-shape->limit, shape->limit));
    float *y = rig_output(rig, "y", shape->count), *dy = rig_upstream(rig, y);
    float *da = rig_gradient(rig, "da", a), *db = rig_gradient(rig, "db", b);
    RUN(rig, tensor.multiply, shape->count, a, b, false, y);
    RUN(rig, tensor.multiply, shape->count, dy, b, true, da);
    RUN(rig, tensor.multiply, shape->count, dy, a, true, db);
}

void test_multiply(void **state) {
    COMPARE_WITH_TWIN(state, exercise_multiply, elementwise_shapes);
}

void exercise_log_sigmoid(Rig *rig, const void *given) {
    const ElementwiseShape *shape = given;
    const float *x = rig_input(rig, shape->count, BETWEEN(-shape->limit, shape->limit));
    float *y = rig_output(rig, "y", 2 * shape->count);
    float *dy = rig_upstream(rig, y), *dx = rig_gradient(rig, "dx", x);
    RUN(rig, tensor.log_sigmoid, shape->count, x, y);
    RUN(rig, tensor.log_sigmoid_backward, shape->count, x, dy, dx);
}

void test_log_sigmoid(void **state) {
    COMPARE_WITH_TWIN(state, exercise_log_sigmoid, elementwise_shapes);
}

void exercise_squared_error(Rig *rig, const void *given) {
    const ElementwiseShape *shape = given;
    const float *x = rig_input(rig, shape->count, BETWEEN(-shape->limit, shape->limit));
    const float *target = rig_input(rig, shape->count, BETWEEN(-shape->limit, shape->limit));
    float *y = rig_output(rig, "y", shape->count);
    float *dy = rig_upstream(rig, y), *dx = rig_gradient(rig, "dx", x);
    RUN(rig, tensor.squared_error, shape->count, x, target, y);
    RUN(rig, tensor.squared_error_backward, shape->count, x, target, dy, dx);
}

void test_squared_error(void **state) {
    COMPARE_WITH_TWIN(state, exercise_squared_error, elementwise_shapes);
}

typedef struct {
    int count, first_step;
    float gradient_limit, max_norm, weight_decay;
    bool decoupled;
} AdamShape;

static float *adam_state(Rig *rig, const char *name, int count, Distribution distribution) {
    const float *values = draw_floats(rig, count, distribution);
    return rig_buffer(rig, name, ROLE_FLOATS, values, count * sizeof(float));
}

static void exercise_adam(Rig *rig, const void *given) {
    const AdamShape *shape = given;
    /* Steps are as large as the weights, or the tolerance would hide them. */
    AdamStep op = {.count = shape->count,
                   .decoupled = shape->decoupled,
                   .rate = 0.25f,
                   .beta1 = 0.9f,
                   .beta2 = 0.999f,
                   .epsilon = 1e-8f,
                   .weight_decay = shape->weight_decay,
                   .max_norm = shape->max_norm};
    float moment = shape->first_step == 1 ? 0 : 0.01f;
    op.weight = adam_state(rig, "weight", op.count, BETWEEN(-1, 1));
    op.first = adam_state(rig, "first", op.count, BETWEEN(-moment, moment));
    op.second = adam_state(rig, "second", op.count, BETWEEN(moment * moment, 2 * moment * moment));
    for (op.step = shape->first_step; op.step < shape->first_step + 3; op.step++) {
        op.gradient =
            rig_input(rig, op.count, BETWEEN(-shape->gradient_limit, shape->gradient_limit));
        op.norm = rig_output(rig, "norm", 1);
        RUN(rig, tensor.adam, &op);
    }
}

void test_adam(void **state) {
    static const AdamShape shapes[] = {
        {1, 1, .gradient_limit = 0.5f, .max_norm = 1},
        {15, 1, .gradient_limit = 0, .max_norm = 1},
        {33, 1, .gradient_limit = 1e-7f, .max_norm = 1}, /* where epsilon matters */
        {127, 1, .gradient_limit = 5, .max_norm = 1},
        {LARGE, 7, .gradient_limit = 0.01f, .max_norm = 1, .weight_decay = 0.01f},
        {1025, 2000, .gradient_limit = 3, .max_norm = 0.5f, .weight_decay = 0.01f},
        {33, 1, .gradient_limit = 1, .max_norm = 1, .weight_decay = 0.5f, .decoupled = true},
        {70001, 40, .gradient_limit = 1, .max_norm = 1, .weight_decay = 0.001f},
    };
    COMPARE_WITH_TWIN(state, exercise_adam, shapes);
}
