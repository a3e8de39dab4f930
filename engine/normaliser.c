#include "engine/normaliser.h"

#include <math.h>

Normaliser normaliser_new(int count) {
    Normaliser normaliser = {.count = count};
    for (int input = 0; input < count; input++)
        normaliser.scale[input] = 1;
    return normaliser;
}

void normalise(const Normaliser *normaliser, Survey *survey, int first, int count, float *values) {
    for (int i = 0; i < count; i++) {
        if (survey)
            survey_note(survey, first + i, values[i]);
        values[i] = (values[i] - normaliser->mean[first + i]) * normaliser->scale[first + i];
    }
}

void survey_note(Survey *survey, int input, double value) {
    survey->count[input]++;
    survey->sum[input] += value;
    survey->squares[input] += value * value;
}

void survey_merge(Survey *survey, const Survey *other) {
    for (int input = 0; input < MAX_INPUTS; input++) {
        survey->count[input] += other->count[input];
        survey->sum[input] += other->sum[input];
        survey->squares[input] += other->squares[input];
    }
}

void normaliser_fit(Normaliser *normaliser, const Survey *survey) {
    for (int input = 0; input < normaliser->count; input++) {
        double count = fmax(survey->count[input], 1), mean = survey->sum[input] / count;
        double variance = survey->squares[input] / count - mean * mean;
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
