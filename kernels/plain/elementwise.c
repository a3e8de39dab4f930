#include <math.h>

#include "kernels/plain/shared.h"

void plain_relu(Queue *queue, int count, const float *x, float *y) {
    for (int i = 0; i < count; i++)
        y[i] = (float)rectify(x[i]);
}

void plain_relu_backward(Queue *queue, int count, const float *x, const float *dy, float *dx) {
    for (int i = 0; i < count; i++)
        if (x[i] > 0)
            dx[i] += dy[i];
}

void plain_multiply(Queue *queue, int count, const float *a, const float *b, bool accumulate,
                    float *y) {
    for (int i = 0; i < count; i++)
        y[i] = (accumulate ? y[i] : 0) + a[i] * b[i];
}

/* Written so that exp never overflows. */
static double log_sigmoid(double x) {
    return fmin(x, 0) - log1p(exp(-fabs(x)));
}

static double sigmoid(double x) {
    return 1 / (1 + exp(-x));
}

void plain_log_sigmoid(Queue *queue, int count, const float *x, float *y) {
    for (int i = 0; i < count; i++) {
        y[2 * i] = (float)log_sigmoid(-x[i]);
        y[2 * i + 1] = (float)log_sigmoid(x[i]);
    }
}

void plain_log_sigmoid_backward(Queue *queue, int count, const float *x, const float *dy,
                                float *dx) {
    for (int i = 0; i < count; i++)
        dx[i] += (float)(dy[2 * i + 1] * sigmoid(-x[i]) - dy[2 * i] * sigmoid(x[i]));
}

void plain_squared_error(Queue *queue, int count, const float *x, const float *target, float *y) {
    for (int i = 0; i < count; i++)
        y[i] = (x[i] - target[i]) * (x[i] - target[i]);
}

void plain_squared_error_backward(Queue *queue, int count, const float *x, const float *target,
                                  const float *dy, float *dx) {
    for (int i = 0; i < count; i++)
        dx[i] += 2 * (x[i] - target[i]) * dy[i];
}
