#include <math.h>

#include "kernels/plain/plain.h"

static bool takes_part(const LogSoftmax *op, int row) {
    return !op->mask || op->mask[row];
}

void plain_log_softmax(Queue *queue, const LogSoftmax *op) {
    for (int s = 0; s < op->segments.count; s++) {
        int start = op->segments.starts[s], end = op->segments.starts[s + 1];
        double largest = -INFINITY, total = 0;
        for (int row = start; row < end; row++)
            if (takes_part(op, row))
                largest = fmax(largest, op->x[row]);
        for (int row = start; row < end; row++)
            if (takes_part(op, row))
                total += exp(op->x[row] - largest);
        for (int row = start; row < end; row++)
            op->y[row] =
                takes_part(op, row) ? (float)(op->x[row] - largest - log(total)) : -INFINITY;
    }
}

void plain_log_softmax_backward(Queue *queue, const LogSoftmax *op, const float *dy, float *dx) {
    for (int s = 0; s < op->segments.count; s++) {
        int start = op->segments.starts[s], end = op->segments.starts[s + 1];
        double total = 0;
        for (int row = start; row < end; row++)
            if (takes_part(op, row))
                total += dy[row];
        for (int row = start; row < end; row++)
            if (takes_part(op, row))
                dx[row] += (float)(dy[row] - exp((double)op->y[row]) * total);
    }
}
