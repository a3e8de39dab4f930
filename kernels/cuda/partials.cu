#include "kernels/cuda/partials.cuh"

#include "kernels/cuda/device.cuh"

/* A block takes 32 columns, and deals the rows out along y. */
static __global__ void add_partials_kernel(const float *partials, int rows, int width,
                                           Gradients gradients) {
    int column = blockIdx.x * WARP + threadIdx.x;
    float sum = 0;
    if (column < width)
        for (int row = threadIdx.y; row < rows; row += blockDim.y)
            sum += partials[(int64_t)row * width + column];
    sum = sum_over_y(sum);
    if (threadIdx.y > 0)
        return;
#pragma unroll
    for (auto part : gradients.parts) {
        if (column >= 0 && column < part.width)
            part.to[column] += sum;
        column -= part.width;
    }
}

void add_partials(Queue *queue, const float *partials, int rows, Gradients gradients) {
    int width = 0;
    for (auto part : gradients.parts)
        width += part.width;
    launch(queue, add_partials_kernel, groups_of(WARP, width), dim3(WARP, BLOCK / WARP), partials,
           rows, width, gradients);
}
