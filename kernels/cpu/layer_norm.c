/* Layer norm, on LANES rows at a time, so that their sums across lanes share their shuffles. */
#include "kernels/cpu/cpu.h"

typedef struct {
    float mean[LANES], scale[LANES];
} Moments;

/* Rows past `count` repeat the last. */
INLINE const float *row_of(const float *rows, int width, int count, int k) {
    return rows + (size_t)min_int(k, count - 1) * width;
}

INLINE void find_moments(const float *x, int width, int count, Moments *of) {
    Vec sums[LANES];
    UNROLL
    for (int k = 0; k < LANES; k++) {
        const float *row = row_of(x, width, count, k);
        sums[k] = load_some(row, width, 0);
        for (int c = LANES; c < width; c += LANES)
            sums[k] += load_some(row + c, width - c, 0);
    }
    store(of->mean, sum_each(sums) * (1 / (float)width));
    UNROLL
    for (int k = 0; k < LANES; k++) {
        const float *row = row_of(x, width, count, k);
        sums[k] = splat(0);
        for (int c = 0; c < width; c += LANES) {
            Vec centred = load_some(row + c, width - c, of->mean[k]) - of->mean[k];
            sums[k] += centred * centred;
        }
    }
    store(of->scale, 1 / square_root(sum_each(sums) * (1 / (float)width) + NORM_EPSILON));
}

INLINE Vec normalised(const float *row, int left, const Moments *of, int k) {
    return (load_some(row, left, 0) - of->mean[k]) * of->scale[k];
}

INLINE void forward_rows(const LayerNorm *op, int width, size_t first, int count) {
    const float *x = op->x + first * width;
    float *y = op->y + first * width;
    Moments of;
    find_moments(x, width, count, &of);
    for (int c = 0; c < width; c += LANES) {
        int left = width - c;
        Vec gain = load_some(op->gain + c, left, 0), bias = load_some(op->bias + c, left, 0);
        for (int k = 0; k < count; k++)
            store_some(y + k * width + c, left,
                       normalised(x + k * width + c, left, &of, k) * gain + bias);
    }
}

INLINE void backward_rows(const LayerNorm *op, const LayerNormGrad *grad, int width, size_t first,
                          int count) {
    const float *x = op->x + first * width, *dy = grad->dy + first * width;
    Moments of;
    find_moments(x, width, count, &of);
    /* The means of the normalised row's gradient, and of that times the row. */
    float means[2][LANES];
    UNROLL
    for (int along = 0; along < 2; along++) {
        Vec sums[LANES];
        UNROLL
        for (int k = 0; k < LANES; k++) {
            sums[k] = splat(0);
            for (int c = 0; c < width; c += LANES) {
                int left = width - c;
                Vec d = load_some(row_of(dy, width, count, k) + c, left, 0) *
                        load_some(op->gain + c, left, 0);
                sums[k] += along ? d * normalised(row_of(x, width, count, k) + c, left, &of, k) : d;
            }
        }
        store(means[along], sum_each(sums) * (1 / (float)width));
    }
    for (int c = 0; c < width; c += LANES) {
        int left = width - c;
        Vec gain = load_some(op->gain + c, left, 0), dgain = splat(0), dbias = splat(0);
        float *dx = grad->dx + first * width + c;
        for (int k = 0; k < count; k++, dx += width) {
            Vec d = load_some(dy + k * width + c, left, 0);
            Vec normal = normalised(x + k * width + c, left, &of, k);
            dgain += d * normal;
            dbias += d;
            Vec own = d * gain - means[0][k] - normal * means[1][k];
            store_some(dx, left, load_some(dx, left, 0) + own * of.scale[k]);
        }
        store_some(grad->dgain + c, left, load_some(grad->dgain + c, left, 0) + dgain);
        store_some(grad->dbias + c, left, load_some(grad->dbias + c, left, 0) + dbias);
    }
}

/* `grad` is NULL for the forward pass. A whole block needs no test for its last row. */
INLINE void each_block(LayerNorm op, const LayerNormGrad *grad, int width) {
    int first = 0, end = op.rows;
    for (; first + LANES <= end; first += LANES)
        if (grad)
            backward_rows(&op, grad, width, (size_t)first, LANES);
        else
            forward_rows(&op, width, (size_t)first, LANES);
    if (first < end && grad)
        backward_rows(&op, grad, width, (size_t)first, end - first);
    else if (first < end)
        forward_rows(&op, width, (size_t)first, end - first);
}

static void normalise_rows(const LayerNorm *op, const LayerNormGrad *grad) {
    FLUSH_DENORMALS;
    if (op->width == 32)
        each_block(*op, grad, 32);
    else if (op->width == 64)
        each_block(*op, grad, 64);
    else
        each_block(*op, grad, op->width);
}

void PATH(layer_norm)(Queue *queue, const LayerNorm *op) {
    normalise_rows(op, NULL);
}

void PATH(layer_norm_backward)(Queue *queue, const LayerNorm *op, const LayerNormGrad *grad) {
    normalise_rows(op, grad);
}
