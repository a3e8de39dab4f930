#include "train/policy_gradient.h"

static const double STEEPNESS = 6;

double rank_utility(const double *costs, int count, int own) {
    int better = 0, equal = 0;
    for (int i = 0; i < count; i++) {
        better += costs[i] < costs[own];
        equal += costs[i] == costs[own];
    }
    double sum = 0;
    for (int place = better; place < better + equal; place++)
        sum += pow(1 - (place + 0.5) / count, STEEPNESS);
    return (STEEPNESS + 1) * sum / equal;
}

void descend(Tape *tape, Tensor *log_probabilities, const float *weights) {
    range_begin(tape->worker, "backward");
    Tensor *column = tensor_from(tape, log_probabilities->rows, 1, weights);
    tape_backward(tape, op_dot(tape, log_probabilities, column));
    range_end(tape->worker);
}
