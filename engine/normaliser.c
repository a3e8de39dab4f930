#include "engine/normaliser.h"

#include <math.h>

Normaliser normaliser_new(int count) {
    Normaliser normaliser = {.count = count};
    for (int input = 0; input < count; input++)
        normaliser.scale[input] = 1;
    return normaliser;
}

void normalise(const Normaliser *normaliser, Statistics *statistics, int first, int count,
               float *values) {
    for (int i = 0; i < count; i++) {
        if (statistics)
            statistics_note(statistics, first + i, values[i]);
        values[i] = (values[i] - normaliser->mean[first + i]) * normaliser->scale[first + i];
    }
}

void statistics_note(Statistics *statistics, int input, double value) {
    statistics->count[input]++;
    statistics->sum[input] += value;
    statistics->squares[input] += value * value;
}

void statistics_merge(Statistics *statistics, const Statistics *other) {
    for (int input = 0; input < MAX_INPUTS; input++) {
        statistics->count[input] += other->count[input];
        statistics->sum[input] += other->sum[input];
        statistics->squares[input] += other->squares[input];
    }
}

void normaliser_fit(Normaliser *normaliser, const Statistics *statistics) {
    for (int input = 0; input < normaliser->count; input++) {
        double count = fmax(statistics->count[input], 1), mean = statistics->sum[input] / count;
        double variance = statistics->squares[input] / count - mean * mean;
        bool constant = variance <= 1e-10 * (1 + mean * mean); /* but for rounding */
        normaliser->mean[input] = (float)mean;
        normaliser->scale[input] = constant ? 1 : (float)(1 / sqrt(variance));
    }
}

void normaliser_store(const Normaliser *normaliser, const char *prefix, Checkpoint *checkpoint) {
    checkpoint_put(checkpoint, prefix, "inputs.mean", 1, normaliser->count, normaliser->mean);
    checkpoint_put(checkpoint, prefix, "inputs.scale", 1, normaliser->count, normaliser->scale);
}

bool normaliser_fetch(Normaliser *normaliser, const char *prefix, const Checkpoint *checkpoint,
                      Error *error) {
    int count = normaliser->count;
    return checkpoint_get(checkpoint, prefix, "inputs.mean", 1, count, normaliser->mean, error) &&
           checkpoint_get(checkpoint, prefix, "inputs.scale", 1, count, normaliser->scale, error);
}
