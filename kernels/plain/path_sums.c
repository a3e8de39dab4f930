#include "kernels/plain/shared.h"

void plain_path_sums(Queue *queue, const PathSums *op) {
    size_t pairs = pair_count(op->paths.nodes);
    double *sum = TAKE(host_scratch(queue), double, pairs);
    for (int g = 0; g < op->count; g++) {
        int count;
        const PathStep *steps = layout_steps(&op->paths, op->layout[g], &count);
        memset(sum, 0, pairs * sizeof *sum);
        for (int k = 0; k < count; k++) {
            PathStep step = steps[k];
            sum[step.pair] = op->x[g * pairs + step.pair] + sum[step.without_first] +
                             sum[step.without_last] - sum[step.without_both];
        }
        for (size_t pair = 0; pair < pairs; pair++)
            op->y[g * pairs + pair] = (float)sum[pair];
    }
}

void plain_path_sums_backward(Queue *queue, const PathSums *op, float *dy, float *dx) {
    size_t pairs = pair_count(op->paths.nodes);
    double *dsum = TAKE(host_scratch(queue), double, pairs);
    for (int g = 0; g < op->count; g++) {
        int count;
        const PathStep *steps = layout_steps(&op->paths, op->layout[g], &count);
        for (size_t pair = 0; pair < pairs; pair++)
            dsum[pair] = dy[g * pairs + pair];
        for (int k = count - 1; k >= 0; k--) {
            PathStep step = steps[k];
            dx[g * pairs + step.pair] += (float)dsum[step.pair];
            dsum[step.without_first] += dsum[step.pair];
            dsum[step.without_last] += dsum[step.pair];
            dsum[step.without_both] -= dsum[step.pair];
        }
    }
}
