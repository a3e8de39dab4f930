/* Functions of single numbers, with a thread for each. */
#include "kernels/cuda/device.cuh"

static __global__ void relu_kernel(int count, const float *x, float *y) {
    int64_t i = grid_thread();
    if (i < count)
        y[i] = rectify(x[i]);
}

static __global__ void relu_backward_kernel(int count, const float *x, const float *dy, float *dx) {
    int64_t i = grid_thread();
    if (i < count && x[i] > 0)
        dx[i] += dy[i];
}

static __global__ void multiply_kernel(int count, const float *a, const float *b, bool accumulate,
                                       float *y) {
    int64_t i = grid_thread();
    if (i < count)
        y[i] = (accumulate ? y[i] : 0) + a[i] * b[i];
}

/* log sigmoid(x) = min(x, 0) - log(1 + exp(-|x|)), which cannot overflow. */
static __global__ void log_sigmoid_kernel(int count, const float *x, float *y) {
    int64_t i = grid_thread();
    if (i >= count)
        return;
    float logit = x[i], rest = log1pf(expf(-fabsf(logit)));
    y[2 * i] = fminf(-logit, 0) - rest;
    y[2 * i + 1] = fminf(logit, 0) - rest;
}

DEVICE float sigmoid(float x) {
    return 1 / (1 + expf(-x));
}

static __global__ void log_sigmoid_backward_kernel(int count, const float *x, const float *dy,
                                                   float *dx) {
    int64_t i = grid_thread();
    if (i < count)
        dx[i] += dy[2 * i + 1] * sigmoid(-x[i]) - dy[2 * i] * sigmoid(x[i]);
}

static __global__ void squared_error_kernel(int count, const float *x, const float *target,
                                            float *y) {
    int64_t i = grid_thread();
    if (i < count)
        y[i] = (x[i] - target[i]) * (x[i] - target[i]);
}

static __global__ void squared_error_backward_kernel(int count, const float *x, const float *target,
                                                     const float *dy, float *dx) {
    int64_t i = grid_thread();
    if (i < count)
        dx[i] += 2 * (x[i] - target[i]) * dy[i];
}

void cuda_relu(Queue *queue, int count, const float *x, float *y) {
    launch_each(queue, relu_kernel, count, count, x, y);
}

void cuda_relu_backward(Queue *queue, int count, const float *x, const float *dy, float *dx) {
    launch_each(queue, relu_backward_kernel, count, count, x, dy, dx);
}

void cuda_multiply(Queue *queue, int count, const float *a, const float *b, bool accumulate,
                   float *y) {
    launch_each(queue, multiply_kernel, count, count, a, b, accumulate, y);
}

void cuda_log_sigmoid(Queue *queue, int count, const float *x, float *y) {
    launch_each(queue, log_sigmoid_kernel, count, count, x, y);
}

void cuda_log_sigmoid_backward(Queue *queue, int count, const float *x, const float *dy,
                               float *dx) {
    launch_each(queue, log_sigmoid_backward_kernel, count, count, x, dy, dx);
}

void cuda_squared_error(Queue *queue, int count, const float *x, const float *target, float *y) {
    launch_each(queue, squared_error_kernel, count, count, x, target, y);
}

void cuda_squared_error_backward(Queue *queue, int count, const float *x, const float *target,
                                 const float *dy, float *dx) {
    launch_each(queue, squared_error_backward_kernel, count, count, x, target, dy, dx);
}
