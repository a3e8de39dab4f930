#include <math.h>

#include "kernels/plain/plain.h"

void plain_adam(Queue *queue, const AdamStep *op) {
    double squares = 0;
    for (int i = 0; i < op->count; i++)
        squares += (double)op->gradient[i] * op->gradient[i];
    double norm = sqrt(squares), clip = fmin(1, op->max_norm / (norm + 1e-6));
    *op->norm = (float)norm;

    for (int i = 0; i < op->count; i++) {
        double g = op->gradient[i] * clip;
        if (op->decoupled)
            op->weight[i] *= 1 - (double)op->rate * op->weight_decay;
        else
            g += (double)op->weight_decay * op->weight[i];
        op->first[i] += (1.0 - op->beta1) * (g - op->first[i]);
        op->second[i] += (1.0 - op->beta2) * (g * g - op->second[i]);
        double first = op->first[i] / (1 - pow(op->beta1, op->step));
        double second = op->second[i] / (1 - pow(op->beta2, op->step));
        op->weight[i] -= op->rate * first / (sqrt(second) + op->epsilon);
    }
}
