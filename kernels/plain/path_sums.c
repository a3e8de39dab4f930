#include "kernels/plain/shared.h"

static int count_links(const PathSums *op, int g) {
    const int32_t *starts = op->paths.level_starts + (size_t)op->layout[g] * (op->paths.levels + 1);
    return starts[1] - starts[0];
}

void plain_path_sums(Queue *queue, const PathSums *op) {
    size_t pairs = pair_count(op->paths.nodes);
    double *sum = TAKE(host_scratch(queue), double, pairs);
    for (int g = 0; g < op->count; g++) {
        int count;
        const PathStep *steps = layout_steps(&op->paths, op->layout[g], &count);
        memset(sum, 0, pairs * sizeof *sum);
        for (int i = 0; op->with_nodes && i < op->paths.nodes; i++)
            sum[pair_index(i, i)] = op->x[g * pairs + pair_index(i, i)];
        for (int k = 0; k < count; k++) {
            PathStep step = steps[k];
            sum[step.pair] = op->x[g * pairs + step.pair] + sum[step.without_first] +
                             sum[step.without_last] -
                             (k < count_links(op, g) ? 0 : sum[step.without_both]);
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
            dsum[step.without_both] -= k < count_links(op, g) ? 0 : dsum[step.pair];
        }
        for (int i = 0; op->with_nodes && i < op->paths.nodes; i++)
            dx[g * pairs + pair_index(i, i)] += (float)dsum[pair_index(i, i)];
    }
}
