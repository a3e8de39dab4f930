#include "kernels/plain/shared.h"

typedef struct {
    double mean, scale;
} Moments;

static Moments moments_of(const float *x, int width) {
    double mean = 0, variance = 0;
    for (int c = 0; c < width; c++)
        mean += x[c];
    mean /= width;
    for (int c = 0; c < width; c++)
        variance += (x[c] - mean) * (x[c] - mean) / width;
    return (Moments){mean, 1 / sqrt(variance + NORM_EPSILON)};
}

void plain_layer_norm(Queue *queue, const LayerNorm *op) {
    for (size_t row = 0; row < (size_t)op->rows; row++) {
        const float *x = op->x + row * op->width;
        Moments of = moments_of(x, op->width);
        for (int c = 0; c < op->width; c++)
            op->y[row * op->width + c] =
                (float)((x[c] - of.mean) * of.scale * op->gain[c] + op->bias[c]);
    }
}

void plain_layer_norm_backward(Queue *queue, const LayerNorm *op, const LayerNormGrad *grad) {
    int width = op->width;
    Arena *scratch = host_scratch(queue);
    double *dgain = take_sums(scratch, width), *dbias = take_sums(scratch, width);
    for (size_t row = 0; row < (size_t)op->rows; row++) {
        const float *x = op->x + row * width, *dy = grad->dy + row * width;
        Moments of = moments_of(x, width);
        double mean = 0, along = 0; /* of the normalised row's gradient, and of its product */
        for (int c = 0; c < width; c++) {
            double normal = (x[c] - of.mean) * of.scale, dnormal = (double)dy[c] * op->gain[c];
            dgain[c] += dy[c] * normal;
            dbias[c] += dy[c];
            mean += dnormal / width;
            along += dnormal * normal / width;
        }
        for (int c = 0; c < width; c++) {
            double normal = (x[c] - of.mean) * of.scale, dnormal = (double)dy[c] * op->gain[c];
            grad->dx[row * width + c] += (float)(of.scale * (dnormal - mean - normal * along));
        }
    }
    add_sums(grad->dgain, dgain, width);
    add_sums(grad->dbias, dbias, width);
}
