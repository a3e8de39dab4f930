#include "kernels/cpu/cpu.h"

static float norm_of(int count, const float *x) {
    double squares = 0;
#pragma omp simd reduction(+ : squares)
    for (int i = 0; i < count; i++)
        squares += (double)x[i] * x[i];
    return (float)sqrt(squares);
}

void PATH(adam)(Queue *queue, const AdamStep *step) {
    FLUSH_DENORMALS;
    const AdamStep op = *step;
    *op.norm = norm_of(op.count, op.gradient);
    float clip = fminf(1, op.max_norm / (*op.norm + 1e-6f));
    float rate = (float)(op.rate / (1 - pow(op.beta1, op.step)));
    float unbias = (float)(1 / sqrt(1 - pow(op.beta2, op.step)));
#pragma omp simd
    for (int i = 0; i < op.count; i++) {
        float gradient = op.gradient[i] * clip + op.weight_decay * op.weight[i];
        op.first[i] += (1 - op.beta1) * (gradient - op.first[i]);
        op.second[i] += (1 - op.beta2) * (gradient * gradient - op.second[i]);
        op.weight[i] -= rate * op.first[i] / (sqrtf(op.second[i]) * unbias + op.epsilon);
    }
}
