#include "kernels/plain/shared.h"

static size_t bias_start(const Linear *op, size_t row) {
    return row / (op->rows / op->bias_rows) * op->outputs;
}

void plain_linear(Queue *queue, const Linear *op) {
    size_t rows = op->rows, inputs = op->inputs, outputs = op->outputs;
    for (size_t r = 0; r < rows; r++)
        for (size_t o = 0; o < outputs; o++) {
            double sum = op->bias ? op->bias[bias_start(op, r) + o] : 0;
            for (size_t i = 0; i < inputs; i++)
                sum += (double)op->x[r * inputs + i] * op->weight[i * outputs + o];
            op->y[r * outputs + o] = (float)(op->relu ? rectify(sum) : sum);
        }
}

void plain_linear_backward(Queue *queue, const Linear *op, const LinearGrad *grad) {
    size_t rows = op->rows, inputs = op->inputs, outputs = op->outputs;
    size_t biases = grad->dbias ? op->bias_rows * outputs : 0;
    Arena *scratch = host_scratch(queue);
    double *dx = take_sums(scratch, rows * inputs);
    double *dweight = take_sums(scratch, inputs * outputs);
    double *dbias = grad->dbias ? take_sums(scratch, biases) : NULL;

    for (size_t r = 0; r < rows; r++)
        for (size_t o = 0; o < outputs; o++) {
            if (op->relu && op->y[r * outputs + o] <= 0)
                continue;
            double dsum = grad->dy[r * outputs + o];
            for (size_t i = 0; i < inputs; i++) {
                dx[r * inputs + i] += dsum * op->weight[i * outputs + o];
                dweight[i * outputs + o] += dsum * op->x[r * inputs + i];
            }
            if (dbias)
                dbias[bias_start(op, r) + o] += dsum;
        }

    if (grad->dx)
        add_sums(grad->dx, dx, rows * inputs);
    if (grad->dweight)
        add_sums(grad->dweight, dweight, inputs * outputs);
    if (grad->dbias)
        add_sums(grad->dbias, dbias, biases);
}
