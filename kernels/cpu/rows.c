/* Moving and summing rows. Single columns are common enough to get loops of their own. */
#include "kernels/cpu/cpu.h"

INLINE void move_row(int width, bool accumulate, float scale, const float *from, float *to) {
    if (width == 1) {
        *to = accumulate ? *to + scale * *from : scale * *from;
        return;
    }
    for (int c = 0; c < width; c += LANES) {
        Vec moved = scale * load_some(from + c, width - c, 0);
        store_some(to + c, width - c, accumulate ? load_some(to + c, width - c, 0) + moved : moved);
    }
}

INLINE void move_each(MoveRows op, int width) {
    for (int k = 0; k < op.rows; k++) {
        size_t from = (size_t)(op.from_rows ? op.from_rows[k] : k);
        size_t to = (size_t)(op.to_rows ? op.to_rows[k] : k);
        move_row(width, op.accumulate, op.scale, op.from + from * op.from_stride,
                 op.to + to * op.to_stride);
    }
}

void PATH(move_rows)(Queue *queue, const MoveRows *op) {
    FLUSH_DENORMALS;
    bool whole = !op->from_rows && !op->to_rows && op->from_stride == op->width &&
                 op->to_stride == op->width;
    if (whole && (int64_t)op->rows * op->width <= INT32_MAX - LANES)
        move_row(op->rows * op->width, op->accumulate, op->scale, op->from, op->to);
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
            move_row(op->width, true, op->scale, dy + segment * width, dx + row * width);
}
