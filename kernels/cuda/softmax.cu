/* Masked log-softmax, with a block for each segment. A masked row's x and dy are never read. */
#include "kernels/cuda/device.cuh"

/* Calls visit(row, whether it takes part) for this thread's share of the block's segment. */
template <typename Visit> DEVICE void for_each_row(const LogSoftmax &op, Visit visit) {
    int end = op.segments.starts[blockIdx.x + 1];
    for (int64_t row = op.segments.starts[blockIdx.x] + threadIdx.x; row < end; row += blockDim.x)
        visit(row, !op.mask || op.mask[row]);
}

static __global__ __launch_bounds__(LARGEST_BLOCK) void log_softmax_kernel(LogSoftmax op) {
    float peak = -INFINITY, total = 0;
    for_each_row(op, [&](int row, bool open) { peak = open ? fmaxf(peak, op.x[row]) : peak; });
    peak = block_max(peak);
    for_each_row(op, [&](int row, bool open) { total += open ? expf(op.x[row] - peak) : 0; });
    float log_total = logf((float)block_sum(total));
    for_each_row(op, [&](int row, bool open) {
        op.y[row] = open ? op.x[row] - peak - log_total : -INFINITY;
    });
}

static __global__ __launch_bounds__(LARGEST_BLOCK) void log_softmax_backward_kernel(LogSoftmax op,
                                                                                    const float *dy,
                                                                                    float *dx) {
    float total = 0;
    for_each_row(op, [&](int row, bool open) { total += open ? dy[row] : 0; });
    total = (float)block_sum(total);
    for_each_row(op, [&](int row, bool open) {
        if (open)
            dx[row] += dy[row] - expf(op.y[row]) * total;
    });
}

void cuda_log_softmax(Queue *queue, const LogSoftmax *op) {
    launch(queue, log_softmax_kernel, op->segments.count, threads_for(op->segments.longest), *op);
}

void cuda_log_softmax_backward(Queue *queue, const LogSoftmax *op, const float *dy, float *dx) {
    launch(queue, log_softmax_backward_kernel, op->segments.count,
           threads_for(op->segments.longest), *op, dy, dx);
}
