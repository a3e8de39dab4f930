/* Log-softmax over segments, and drawing from it. A masked row is -INFINITY from the first pass on,
 * and the exponential makes that exactly 0. */
#include "kernels/cpu/cpu.h"

INLINE float largest(int count, const float *x) {
    Vec top = splat(-INFINITY);
    for (int i = 0; i < count; i += LANES)
        top = larger(load_some(x + i, count - i, -INFINITY), top);
    return max_lanes(top);
}

INLINE Vec probabilities(int count, const float *log_probability) {
    return exponential(load_some(log_probability, count, -INFINITY));
}

void PATH(log_softmax)(Queue *queue, const LogSoftmax *op) {
    FLUSH_DENORMALS;
    const float *restrict x = op->x;
    const uint8_t *restrict mask = op->mask;
    float *restrict all = op->y;
    for (int row = 0, rows = op->rows; row < rows; row++) {
        float value = x[row];
        all[row] = !mask || mask[row] ? value : -INFINITY;
    }
    for (int segment = 0; segment < op->segments.count; segment++) {
        float *y = all + op->segments.starts[segment];
        int count = op->segments.starts[segment + 1] - op->segments.starts[segment];
        float top = largest(count, y);
        Vec total = splat(0);
        for (int i = 0; i < count; i += LANES)
            total += exponential(load_some(y + i, count - i, -INFINITY) - top);
        float log_total = logf(sum_lanes(total));
        for (int i = 0; i < count; i += LANES)
            store_some(y + i, count - i, (load_some(y + i, count - i, 0) - top) - log_total);
    }
}

void PATH(log_softmax_backward)(Queue *queue, const LogSoftmax *op, const float *dy, float *dx) {
    FLUSH_DENORMALS;
    const Vec masked = splat(-INFINITY), zero = splat(0);
    for (int segment = 0; segment < op->segments.count; segment++) {
        int first = op->segments.starts[segment], end = op->segments.starts[segment + 1];
        Vec sum = zero;
        for (int i = first; i < end; i += LANES)
            sum += if_greater(load_some(op->y + i, end - i, 0), masked,
                              load_some(dy + i, end - i, 0), zero);
        float total = sum_lanes(sum);
        for (int i = first; i < end; i += LANES) {
            Vec y = load_some(op->y + i, end - i, 0);
            Vec own = if_greater(y, masked, load_some(dy + i, end - i, 0), zero);
            store_some(dx + i, end - i,
                       load_some(dx + i, end - i, 0) + (own - exponential(y) * total));
        }
    }
}

static int likeliest(int count, const float *log_probability) {
    float top = largest(count, log_probability);
    for (int i = 0; i < count; i++)
        if (log_probability[i] == top)
            return i;
    return 0;
}

enum { STRETCH = 64 };

/* Sums each stretch of rows, finds the stretch that the draw falls in, and walks only that one. */
static int draw(int count, const float *log_probability, float uniform, float *sums) {
    int stretches = (count + STRETCH - 1) / STRETCH;
    double total = 0;
    for (int stretch = 0; stretch < stretches; stretch++) {
        Vec sum = splat(0);
        for (int i = stretch * STRETCH; i < min_int(count, (stretch + 1) * STRETCH); i += LANES)
            sum += probabilities(count - i, log_probability + i);
        total += sums[stretch] = sum_lanes(sum);
    }
    double left = uniform * total;
    int stretch = 0;
    while (stretch + 1 < stretches && left >= sums[stretch])
        left -= sums[stretch++];
    for (int i = stretch * STRETCH; i < count; i += LANES) {
        Vec shares = probabilities(count - i, log_probability + i);
        for (int k = 0; k < LANES; k++)
            if (shares[k] > 0 && (left -= shares[k]) < 0)
                return i + k;
    }
    return likeliest(count, log_probability); /* rounding carried the draw past the end */
}

void PATH(sample)(Queue *queue, const Sample *op) {
    FLUSH_DENORMALS;
    float *sums = TAKE(host_scratch(queue), float, op->rows / STRETCH + 1);
    for (int segment = 0; segment < op->segments.count; segment++) {
        int first = op->segments.starts[segment], count = op->segments.starts[segment + 1] - first;
        const float *log_probability = op->log_probability + first;
        if (op->rngs) {
            Rng rng = op->rngs[segment];
            op->chosen[segment] = first + draw(count, log_probability, rng_uniform(&rng), sums);
        } else {
            op->chosen[segment] = first + likeliest(count, log_probability);
        }
    }
}
