/* Sums over the pairs on every shortest path, in four additions a path however long it is. */
#include "kernels/cpu/cpu.h"

typedef struct {
    const PathStep *first, *longer, *end; /* those before `longer` are single links */
} Steps;

static Steps steps_of(const PathSums *op, int index) {
    size_t layout = (size_t)op->layout[index];
    const PathStep *steps = op->paths.steps + layout * pair_count(op->paths.nodes);
    const int32_t *starts = op->paths.level_starts + layout * (op->paths.levels + 1);
    return (Steps){steps + starts[0], steps + starts[1], steps + starts[op->paths.levels]};
}

void PATH(path_sums)(Queue *queue, const PathSums *op) {
    FLUSH_DENORMALS;
    size_t pairs = (size_t)pair_count(op->paths.nodes);
    memset(op->y, 0, op->count * pairs * sizeof(float));
    for (int index = 0; index < op->count; index++) {
        const float *x = op->x + index * pairs;
        float *y = op->y + index * pairs;
        Steps steps = steps_of(op, index);
        for (int i = 0; op->with_nodes && i < op->paths.nodes; i++)
            y[pair_index(i, i)] = x[pair_index(i, i)];
        for (const PathStep *step = steps.first; step < steps.longer; step++)
            y[step->pair] = x[step->pair] + y[step->without_first] + y[step->without_last];
        for (const PathStep *step = steps.longer; step < steps.end; step++)
            y[step->pair] = (x[step->pair] + y[step->without_first]) +
                            (y[step->without_last] - y[step->without_both]);
    }
}

void PATH(path_sums_backward)(Queue *queue, const PathSums *op, float *dy, float *dx) {
    FLUSH_DENORMALS;
    size_t pairs = (size_t)pair_count(op->paths.nodes);
    for (int index = 0; index < op->count; index++, dy += pairs, dx += pairs) {
        Steps steps = steps_of(op, index);
        for (const PathStep *step = steps.end; step > steps.first;) {
            step--;
            float flow = dy[step->pair];
            dx[step->pair] += flow;
            dy[step->without_first] += flow;
            dy[step->without_last] += flow;
            dy[step->without_both] -= step < steps.longer ? 0 : flow;
        }
        for (int i = 0; op->with_nodes && i < op->paths.nodes; i++)
            dx[pair_index(i, i)] += dy[pair_index(i, i)];
    }
}
