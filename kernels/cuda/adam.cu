/* Adam with the gradient's norm clipped, in two launches and with no read-back: the first leaves a
 * sum of squares for each block, and every block of the second adds those up for itself. */
#include "kernels/cuda/device.cuh"

static __global__ void sum_squares_kernel(int count, const float *gradient, double *squares) {
    double sum = 0;
    for (int64_t i = grid_thread(); i < count; i += gridDim.x * blockDim.x)
        sum += (double)gradient[i] * gradient[i];
    sum = block_sum(sum);
    if (threadIdx.x == 0)
        squares[blockIdx.x] = sum;
}

static __global__ void adam_kernel(AdamStep op, const double *squares, float first_correction,
                                   float second_correction) {
    float norm = (float)sqrt(block_sum(threadIdx.x < gridDim.x ? squares[threadIdx.x] : 0));
    float clip = fminf(1, op.max_norm / (norm + 1e-6f));
    if (grid_thread() == 0)
        *op.norm = norm;
    for (int64_t i = grid_thread(); i < op.count; i += gridDim.x * blockDim.x) {
        float g = op.gradient[i] * clip;
        if (op.decoupled)
            op.weight[i] *= 1 - op.rate * op.weight_decay;
        else
            g += op.weight_decay * op.weight[i];
        float first = op.first[i] += (1 - op.beta1) * (g - op.first[i]);
        float second = op.second[i] += (1 - op.beta2) * (g * g - op.second[i]);
        op.weight[i] -=
            op.rate * first * first_correction / (sqrtf(second * second_correction) + op.epsilon);
    }
}

static float bias_correction(double beta, double step) {
    return (float)(1 / (1 - pow(beta, step)));
}

void cuda_adam(Queue *queue, const AdamStep *op) {
    int blocks = groups_of(BLOCK, op->count, BLOCK); /* so that a thread reads one sum at most */
    double *squares = take<double>(fresh_scratch(queue), blocks);
    launch(queue, sum_squares_kernel, blocks, BLOCK, op->count, op->gradient, squares);
    launch(queue, adam_kernel, blocks, BLOCK, *op, squares, bias_correction(op->beta1, op->step),
           bias_correction(op->beta2, op->step));
}
