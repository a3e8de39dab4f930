#include "kernels/cpu/cpu.h"

static float norm_of(int count, const float *x) {
    double squares = 0;
#pragma omp simd reduction(+ : squares)
    for (int i = 0; i < count; i++)
        squares += (double)x[i] * x[i];
    return (float)sqrt(squares);
}

void PATH(adam)(Queue *queue, const AdamStep *op) {
    FLUSH_DENORMALS;
    const AdamStep step = *op; /* so that no store can seem to change it */
    *step.norm = norm_of(step.count, step.gradient);
    float clip = fminf(1, step.max_norm / (*step.norm + 1e-6f));
    float rate = (float)(step.rate / (1 - pow(step.beta1, step.step)));
    float unbias = (float)(1 / sqrt(1 - pow(step.beta2, step.step)));
    float decay = step.decoupled ? 0 : step.weight_decay;
    for (int i = 0; step.decoupled && i < step.count; i++)
        step.weight[i] *= 1 - step.rate * step.weight_decay;
#pragma omp simd
    for (int i = 0; i < step.count; i++) {
        float gradient = step.gradient[i] * clip + decay * step.weight[i];
        step.first[i] += (1 - step.beta1) * (gradient - step.first[i]);
        step.second[i] += (1 - step.beta2) * (gradient * gradient - step.second[i]);
        step.weight[i] -= rate * step.first[i] / (sqrtf(step.second[i]) * unbias + step.epsilon);
    }
}
