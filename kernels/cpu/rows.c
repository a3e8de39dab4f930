/* Moving and summing rows. Single columns are common enough to get loops of their own. */
#include "kernels/cpu/cpu.h"

/* `base` is read only if `adding`, and may be `to` itself. */
INLINE void move_row(int width, bool adding, const float *base, float scale, const float *from,
                     float *to) {
    if (width == 1) {
        *to = adding ? *base + scale * *from : scale * *from;
        return;
    }
    for (int c = 0; c < width; c += LANES) {
        Vec moved = scale * load_some(from + c, width - c, 0);
        store_some(to + c, width - c, adding ? load_some(base + c, width - c, 0) + moved : moved);
    }
}

INLINE void move_at(const MoveRows *op, int width, size_t from, size_t to) {
    const float *base = op->base && !op->accumulate ? op->base : op->to;
    move_row(width, op->accumulate || op->base, base + to, op->scale, op->from + from, op->to + to);
}

INLINE void move_each(MoveRows op, int width) {
    for (int k = 0; k < op.rows; k++)
        move_at(&op, width, (size_t)(op.from_rows ? op.from_rows[k] : k) * op.from_stride,
                (size_t)(op.to_rows ? op.to_rows[k] : k) * op.to_stride);
}

static bool is_contiguous(const MoveRows *op) {
    return !op->from_rows && !op->to_rows && op->from_stride == op->width &&
           op->to_stride == op->width && (int64_t)op->rows * op->width <= INT32_MAX - LANES;
}

void PATH(move_rows)(Queue *queue, const MoveRows *op) {
    FLUSH_DENORMALS;
    if (is_contiguous(op))
        move_at(op, op->rows * op->width, 0, 0);
    else if (op->width == 1)
        move_each(*op, 1);
    else if (op->width == 32)
        move_each(*op, 32);
    else
        move_each(*op, op->width);
}

void PATH(segment_sum)(Queue *queue, const SegmentSum *op) {
    FLUSH_DENORMALS;
    int width = op->width;
    for (int segment = 0; segment < op->segments.count; segment++) {
        int first = op->segments.starts[segment], end = op->segments.starts[segment + 1];
        float *y = op->y + (size_t)segment * width;
        for (int c = 0; c < width; c += LANES) {
            Vec sum = splat(0);
            for (int row = first; row < end; row += width == 1 ? LANES : 1)
                sum += load_some(op->x + (size_t)row * width + c,
                                 width == 1 ? end - row : width - c, 0);
            store_some(y + c, width - c, op->scale * (width == 1 ? splat(sum_lanes(sum)) : sum));
        }
    }
}

void PATH(segment_sum_backward)(Queue *queue, const SegmentSum *op, const float *dy, float *dx) {
    FLUSH_DENORMALS;
    size_t width = (size_t)op->width;
    for (int segment = 0; segment < op->segments.count; segment++)
        for (int row = op->segments.starts[segment]; row < op->segments.starts[segment + 1]; row++)
            move_row(op->width, true, dx + row * width, op->scale, dy + segment * width,
                     dx + row * width);
}
