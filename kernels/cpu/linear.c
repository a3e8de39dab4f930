/* Linear layers and ReLU. Widths that are whole vectors take the tiled product; the odd ones that
 * remain, such as a last layer's single output, are small and take simple loops. */
#include "kernels/cpu/product.h"

/* Fewer rows than this do not repay transposing the weights. */
enum { ROWS_WORTH_TRANSPOSING = 6 };
/* A weight's gradient reads its rows several times over, so it takes this many at once. */
enum { CACHED_ROWS = 64 };

INLINE Vec dot_lanes(int count, const float *a, const float *b) {
    Vec sum = splat(0);
    for (int i = 0; i < count; i += LANES)
        sum += load_some(a + i, count - i, 0) * load_some(b + i, count - i, 0);
    return sum;
}

static void forward_odd_row(const Linear *op, const float *x, const float *bias, float *y) {
    int outputs = op->outputs;
    for (int col = 0; col < outputs; col += LANES) {
        Vec sum = bias ? load_some(bias + col, outputs - col, 0) : splat(0);
        if (outputs == 1)
            sum += sum_lanes(dot_lanes(op->inputs, x, op->weight));
        else
            for (int k = 0; k < op->inputs; k++)
                sum += x[k] * load_some(op->weight + (size_t)k * outputs + col, outputs - col, 0);
        store_some(y + col, outputs - col, op->relu ? rectify(sum) : sum);
    }
}

INLINE void forward_column(const Linear *op, int inputs, int rows, const float *x, float bias,
                           float *y) {
    for (int row = 0; row < rows; row += LANES) {
        Vec sums = dot_narrow_rows(x, inputs, row, rows, op->weight) + bias;
        store_some(y + row, rows - row, op->relu ? rectify(sums) : sums);
    }
}

/* The usual shapes get copies of a product with their sizes as constants. */
#define FOR_SHAPE(inputs, outputs, product)                                                        \
    do {                                                                                           \
        if ((inputs) == 64 && (outputs) == 64)                                                     \
            product(64, 64);                                                                       \
        else if ((inputs) == 32 && (outputs) == 32)                                                \
            product(32, 32);                                                                       \
        else if ((inputs) == 32 && (outputs) == 64)                                                \
            product(32, 64);                                                                       \
        else if ((inputs) == 64 && (outputs) == 32)                                                \
            product(64, 32);                                                                       \
        else if ((inputs) == 16 && (outputs) == 16)                                                \
            product(16, 16);                                                                       \
        else                                                                                       \
            product(inputs, outputs);                                                              \
    } while (0)

/* `p` is a layer's product, whose shape is yet to be filled in. */
static void multiply_layer(int inputs, int outputs, Product p) {
#define PRODUCT(depth_, cols_)                                                                     \
    multiply((Product){.rows = p.rows,                                                             \
                       .cols = (cols_),                                                            \
                       .depth = (depth_),                                                          \
                       .a = p.a,                                                                   \
                       .a_row = (size_t)(depth_),                                                  \
                       .a_step = 1,                                                                \
                       .b = p.b,                                                                   \
                       .start = p.start,                                                           \
                       .start_row = p.start_row,                                                   \
                       .relu = p.relu,                                                             \
                       .c = p.c})
    FOR_SHAPE(inputs, outputs, PRODUCT);
#undef PRODUCT
}

static int bias_runs(const Linear *op) {
    return op->bias ? op->bias_rows : 1;
}

static void forward_rows(const Linear *op, size_t first, int rows, const float *bias) {
    int inputs = op->inputs, outputs = op->outputs;
    const float *x = op->x + first * inputs;
    float *y = op->y + first * outputs;
    if (outputs % LANES == 0)
        multiply_layer(
            inputs, outputs,
            with_bias(layer_product(rows, inputs, outputs, x, op->weight, y), bias, op->relu));
    else if (outputs == 1 && inputs == 16)
        forward_column(op, 16, rows, x, bias ? *bias : 0, y);
    else if (outputs == 1 && inputs == 32)
        forward_column(op, 32, rows, x, bias ? *bias : 0, y);
    else
        for (size_t row = 0; row < (size_t)rows; row++)
            forward_odd_row(op, x + row * inputs, bias, y + row * outputs);
}

void PATH(linear)(Queue *queue, const Linear *op) {
    FLUSH_DENORMALS;
    int rows = op->rows / bias_runs(op);
    for (size_t run = 0; run < (size_t)bias_runs(op); run++)
        forward_rows(op, run * rows, rows, op->bias ? op->bias + run * op->outputs : NULL);
}

void PATH(add_rows)(int rows, int cols, const float *x, float *sums) {
    if (cols == 1) {
        float sum = *sums;
        for (int row = 0; row < rows; row++)
            sum += x[row];
        *sums = sum;
    } else if (cols % LANES == 0) {
        add_column_sums(rows, cols, x, sums);
    } else {
        for (size_t row = 0; row < (size_t)rows; row++)
            add_scaled(cols, 1, x + row * cols, sums);
    }
}

static void backward_bias(const Linear *op, const LinearGrad *grad) {
    int rows = op->rows / op->bias_rows, outputs = op->outputs;
    for (size_t run = 0; run < (size_t)op->bias_rows; run++)
        PATH(add_rows)(rows, outputs, grad->dy + run * rows * outputs, grad->dbias + run * outputs);
}

static void backward_weight(const Linear *op, const LinearGrad *grad) {
    int inputs = op->inputs, outputs = op->outputs;
    if (outputs == 1 && inputs % LANES == 0) {
        add_weight_gradient(op->rows, 1, inputs, grad->dy, op->x, grad->dweight);
    } else if (outputs % LANES == 0) {
        for (int row = 0; row < op->rows; row += CACHED_ROWS) {
            const float *x = op->x + (size_t)row * inputs, *dy = grad->dy + (size_t)row * outputs;
            int rows = min_int(CACHED_ROWS, op->rows - row);
#define PRODUCT(inputs, outputs) add_weight_gradient(rows, inputs, outputs, x, dy, grad->dweight)
            FOR_SHAPE(inputs, outputs, PRODUCT);
#undef PRODUCT
        }
    } else {
        for (size_t row = 0; row < (size_t)op->rows; row++) {
            const float *x = op->x + row * inputs, *dy = grad->dy + row * outputs;
            if (outputs == 1)
                add_scaled(inputs, *dy, x, grad->dweight);
            else
                for (size_t k = 0; k < (size_t)inputs; k++)
                    add_scaled(outputs, x[k], dy, grad->dweight + k * outputs);
        }
    }
}

/* Each input's gradient is a dot product with its row of the weights. */
INLINE void backward_input_row(int inputs, int outputs, const float *weight, const float *dy,
                               float *dx) {
    for (int first = 0; first < inputs; first += LANES) {
        Vec dots[LANES];
        UNROLL
        for (int k = 0; k < LANES; k++) {
            size_t input = (size_t)min_int(first + k, inputs - 1);
            dots[k] = dot_lanes(outputs, dy, weight + input * outputs);
        }
        store_some(dx + first, inputs - first,
                   load_some(dx + first, inputs - first, 0) + sum_each(dots));
    }
}

static void backward_input(Queue *queue, const Linear *op, const LinearGrad *grad) {
    int inputs = op->inputs, outputs = op->outputs;
    if (inputs % 16 == 0 && outputs % 16 == 0 && op->rows >= ROWS_WORTH_TRANSPOSING) {
        float *turned = TAKE(host_scratch(queue), float, (size_t)inputs *outputs);
        transpose(inputs, outputs, op->weight, turned);
        multiply_layer(
            outputs, inputs,
            adding(layer_product(op->rows, outputs, inputs, grad->dy, turned, grad->dx)));
        return;
    }
    for (size_t row = 0; row < (size_t)op->rows; row++) {
        const float *dy = grad->dy + row * outputs;
        float *dx = grad->dx + row * inputs;
        if (outputs == 1)
            add_scaled(inputs, *dy, op->weight, dx);
        else if (outputs == WIDTH)
            backward_input_row(inputs, WIDTH, op->weight, dy, dx);
        else if (outputs == 32)
            backward_input_row(inputs, 32, op->weight, dy, dx);
        else
            backward_input_row(inputs, outputs, op->weight, dy, dx);
    }
}

void PATH(linear_backward)(Queue *queue, const Linear *op, const LinearGrad *grad) {
    FLUSH_DENORMALS;
    if (op->relu)
        mask_by_relu((size_t)op->rows * op->outputs, op->y, grad->dy);
    if (grad->dbias)
        backward_bias(op, grad);
    if (grad->dweight)
        backward_weight(op, grad);
    if (grad->dx)
        backward_input(queue, op, grad);
}

void PATH(relu)(Queue *queue, int count, const float *x, float *y) {
    for (int i = 0; i < count; i += LANES)
        store_some(y + i, count - i, rectify(load_some(x + i, count - i, 0)));
}

void PATH(relu_backward)(Queue *queue, int count, const float *x, const float *dy, float *dx) {
    for (int i = 0; i < count; i += LANES) {
        int left = count - i;
        Vec passed = where_positive(load_some(x + i, left, 0), load_some(dy + i, left, 0));
        store_some(dx + i, left, load_some(dx + i, left, 0) + passed);
    }
}

void PATH(multiply)(Queue *queue, int count, const float *a, const float *b, bool accumulate,
                    float *y) {
    FLUSH_DENORMALS;
    for (int i = 0; i < count; i += LANES) {
        int left = count - i;
        Vec start = accumulate ? load_some(y + i, left, 0) : splat(0);
        store_some(y + i, left, start + load_some(a + i, left, 0) * load_some(b + i, left, 0));
    }
}
