/* Linear layers and ReLU. Widths that are whole vectors take the tiled product; the odd ones that
 * remain, such as a last layer's single output, are small and take simple loops. */
#include "kernels/cpu/product.h"

/* Fewer rows than this do not repay transposing the weights. */
enum { ROWS_WORTH_TRANSPOSING = 6 };

INLINE Vec dot_lanes(int count, const float *a, const float *b) {
    Vec sum = splat(0);
    for (int i = 0; i < count; i += LANES)
        sum += load_some(a + i, count - i, 0) * load_some(b + i, count - i, 0);
    return sum;
}

/* to += factor * from */
INLINE void add_scaled(int count, float factor, const float *from, float *to) {
    for (int i = 0; i < count; i += LANES)
        store_some(to + i, count - i,
                   load_some(to + i, count - i, 0) + factor * load_some(from + i, count - i, 0));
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

static void forward_column(const Linear *op, int rows, const float *x, float bias, float *y) {
    for (int row = 0; row < rows; row += LANES) {
        Vec sums = dot_narrow_rows(x, row, rows, op->weight) + bias;
        store_some(y + row, rows - row, op->relu ? rectify(sums) : sums);
    }
}

static int bias_runs(const Linear *op) {
    return op->bias ? op->bias_rows : 1;
}

void PATH(linear)(Queue *queue, const Linear *op) {
    FLUSH_DENORMALS;
    int rows = op->rows / bias_runs(op), inputs = op->inputs, outputs = op->outputs;
    for (size_t run = 0; run < (size_t)bias_runs(op); run++) {
        const float *x = op->x + run * rows * inputs;
        const float *bias = op->bias ? op->bias + run * outputs : NULL;
        float *y = op->y + run * rows * outputs;
        if (inputs == WIDTH && outputs == WIDTH)
            multiply(
                with_bias(layer_product(rows, WIDTH, WIDTH, x, op->weight, y), bias, op->relu));
        else if (inputs == PATH_WIDTH && outputs == PATH_WIDTH)
            multiply(with_bias(layer_product(rows, PATH_WIDTH, PATH_WIDTH, x, op->weight, y), bias,
                               op->relu));
        else if (inputs == PATH_WIDTH && outputs == 1)
            forward_column(op, rows, x, bias ? *bias : 0, y);
        else if (outputs % LANES == 0)
            multiply(
                with_bias(layer_product(rows, inputs, outputs, x, op->weight, y), bias, op->relu));
        else
            for (size_t row = 0; row < (size_t)rows; row++)
                forward_odd_row(op, x + row * inputs, bias, y + row * outputs);
    }
}

static void backward_bias(const Linear *op, const LinearGrad *grad) {
    int rows = op->rows / op->bias_rows, outputs = op->outputs;
    for (size_t run = 0; run < (size_t)op->bias_rows; run++) {
        const float *dy = grad->dy + run * rows * outputs;
        if (outputs % LANES == 0)
            add_column_sums(rows, outputs, dy, grad->dbias + run * outputs);
        else
            for (size_t row = 0; row < (size_t)rows; row++)
                add_scaled(outputs, 1, dy + row * outputs, grad->dbias + run * outputs);
    }
}

static void backward_weight(const Linear *op, const LinearGrad *grad) {
    int inputs = op->inputs, outputs = op->outputs;
    if (inputs == WIDTH && outputs == WIDTH) {
        add_weight_gradient(op->rows, WIDTH, WIDTH, op->x, grad->dy, grad->dweight);
    } else if (outputs == 1 && inputs % LANES == 0) {
        add_weight_gradient(op->rows, 1, inputs, grad->dy, op->x, grad->dweight);
    } else if (outputs % LANES == 0) {
        add_weight_gradient(op->rows, inputs, outputs, op->x, grad->dy, grad->dweight);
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

static void backward_input(const Linear *op, const LinearGrad *grad) {
    int inputs = op->inputs, outputs = op->outputs;
    if (inputs == WIDTH && outputs == WIDTH && op->rows >= ROWS_WORTH_TRANSPOSING) {
        _Alignas(ALIGNMENT) float turned[WIDTH * WIDTH];
        transpose(WIDTH, WIDTH, op->weight, turned);
        multiply(adding(layer_product(op->rows, WIDTH, WIDTH, grad->dy, turned, grad->dx)));
        return;
    }
    for (size_t row = 0; row < (size_t)op->rows; row++) {
        const float *dy = grad->dy + row * outputs;
        float *dx = grad->dx + row * inputs;
        if (outputs == 1)
            add_scaled(inputs, *dy, op->weight, dx);
        else if (outputs == WIDTH)
            backward_input_row(inputs, WIDTH, op->weight, dy, dx);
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
        backward_input(op, grad);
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
