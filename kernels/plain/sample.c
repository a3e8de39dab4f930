#include <math.h>

#include "kernels/plain/plain.h"

static int likeliest(const float *log_probability, int start, int end) {
    int best = start;
    for (int row = start + 1; row < end; row++)
        if (log_probability[row] > log_probability[best])
            best = row;
    return best;
}

static int draw(const float *log_probability, int start, int end, Rng rng) {
    double total = 0, running = 0;
    for (int row = start; row < end; row++)
        total += exp((double)log_probability[row]);
    double threshold = rng_uniform(&rng) * total;
    for (int row = start; row < end; row++) {
        running += exp((double)log_probability[row]);
        if (running > threshold)
            return row;
    }
    return likeliest(log_probability, start, end); /* the total was NaN, 0 or infinite */
}

void plain_sample(Queue *queue, const Sample *op) {
    for (int s = 0; s < op->segments.count; s++) {
        int start = op->segments.starts[s], end = op->segments.starts[s + 1];
        op->chosen[s] = op->rngs ? draw(op->log_probability, start, end, op->rngs[s])
                                 : likeliest(op->log_probability, start, end);
    }
}
