/* Layer norm, with a warp for each row. */
#include "kernels/cuda/device.cuh"
#include "kernels/cuda/partials.cuh"

struct Moments {
    float mean, scale;
};

/* The mean of term(c) over a row's channels. The whole warp must call this. */
template <typename Term> DEVICE float row_mean(int width, Term term) {
    float sum = 0;
    for (int c = lane_id(); c < width; c += WARP)
        sum += term(c);
    return warp_sum(sum) / width;
}

DEVICE Moments moments_of(const float *x, int width) {
    float mean = row_mean(width, [&](int c) { return x[c]; });
    float variance = row_mean(width, [&](int c) { return (x[c] - mean) * (x[c] - mean); });
    return {mean, 1 / sqrtf(variance + NORM_EPSILON)};
}

static __global__ void layer_norm_kernel(LayerNorm op) {
    int64_t row = grid_thread() / WARP;
    if (row >= op.rows)
        return;
    const float *x = op.x + row * op.width;
    Moments of = moments_of(x, op.width);
    for (int c = lane_id(); c < op.width; c += WARP)
        op.y[row * op.width + c] = (x[c] - of.mean) * of.scale * op.gain[c] + op.bias[c];
}

static __global__ void layer_norm_backward_kernel(LayerNorm op, LayerNormGrad grad, Moments *kept) {
    int64_t row = grid_thread() / WARP;
    if (row >= op.rows)
        return;
    const float *x = op.x + row * op.width, *dy = grad.dy + row * op.width;
    Moments of = moments_of(x, op.width);
    auto normal = [&](int c) { return (x[c] - of.mean) * of.scale; };
    auto dnormal = [&](int c) { return dy[c] * op.gain[c]; };
    float mean = row_mean(op.width, dnormal);
    float along = row_mean(op.width, [&](int c) { return dnormal(c) * normal(c); });
    for (int c = lane_id(); c < op.width; c += WARP)
        grad.dx[row * op.width + c] += of.scale * (dnormal(c) - mean - normal(c) * along);
    if (lane_id() == 0)
        kept[row] = of;
}

/* A thread takes one channel of every `slices`-th row, and leaves partials for the gain and bias.
 */
static __global__ void layer_norm_weights_kernel(LayerNorm op, const float *dy, const Moments *kept,
                                                 int slices, float *partials) {
    int slice = grid_thread() / op.width, c = grid_thread() % op.width;
    if (slice >= slices)
        return;
    float dgain = 0, dbias = 0;
    for (int64_t row = slice; row < op.rows; row += slices) {
        int64_t at = row * op.width + c;
        dgain += dy[at] * (op.x[at] - kept[row].mean) * kept[row].scale;
        dbias += dy[at];
    }
    partials[2 * slice * op.width + c] = dgain;
    partials[(2 * slice + 1) * op.width + c] = dbias;
}

void cuda_layer_norm(Queue *queue, const LayerNorm *op) {
    launch_each(queue, layer_norm_kernel, (int64_t)op->rows * WARP, *op);
}

void cuda_layer_norm_backward(Queue *queue, const LayerNorm *op, const LayerNormGrad *grad) {
    int slices = groups_of(8, op->rows, 512);
    Arena *scratch = fresh_scratch(queue);
    Moments *kept = take<Moments>(scratch, op->rows);
    float *partials = take<float>(scratch, 2 * slices * op->width);
    launch_each(queue, layer_norm_backward_kernel, (int64_t)op->rows * WARP, *op, *grad, kept);
    launch_each(queue, layer_norm_weights_kernel, slices * op->width, *op, grad->dy, kept, slices,
                partials);
    add_partials(queue, partials, slices, {{{grad->dgain, op->width}, {grad->dbias, op->width}}});
}
