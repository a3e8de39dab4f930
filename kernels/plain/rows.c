/* Moving and summing whole rows. */
#include "kernels/plain/plain.h"

void plain_move_rows(Queue *queue, const MoveRows *op) {
    for (int k = 0; k < op->rows; k++) {
        ptrdiff_t from_row = op->from_rows ? op->from_rows[k] : k;
        ptrdiff_t to_row = op->to_rows ? op->to_rows[k] : k;
        const float *from = op->from + from_row * op->from_stride;
        float *to = op->to + to_row * op->to_stride;
        for (int c = 0; c < op->width; c++) {
            float base = op->base ? op->base[to_row * op->to_stride + c] : 0;
            to[c] = op->scale * from[c] + (op->accumulate ? to[c] : base);
        }
    }
}

void plain_segment_sum(Queue *queue, const SegmentSum *op) {
    size_t width = op->width;
    for (int s = 0; s < op->segments.count; s++)
        for (size_t c = 0; c < width; c++) {
            double sum = 0;
            for (int row = op->segments.starts[s]; row < op->segments.starts[s + 1]; row++)
                sum += op->x[row * width + c];
            op->y[s * width + c] = (float)(op->scale * sum);
        }
}

void plain_segment_sum_backward(Queue *queue, const SegmentSum *op, const float *dy, float *dx) {
    size_t width = op->width;
    for (int s = 0; s < op->segments.count; s++)
        for (int row = op->segments.starts[s]; row < op->segments.starts[s + 1]; row++)
            for (size_t c = 0; c < width; c++)
                dx[row * width + c] += op->scale * dy[s * width + c];
}
