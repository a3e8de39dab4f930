#include "engine/adam.h"

Adam adam_new(const Parameters *parameters, Worker *worker, float rate, float weight_decay,
              float max_norm) {
    Adam adam = {.rate = rate, .weight_decay = weight_decay, .max_norm = max_norm};
    adam.first = parameters_array(parameters, worker);
    adam.second = parameters_array(parameters, worker);
    adam.norm = TAKE(&worker->device, float, 1);
    return adam;
}

void adam_step(const Adam *adam, const Parameters *parameters, Worker *worker,
               const float *gradient, int step) {
    AdamStep op = {.count = parameters->size,
                   .step = step,
                   .decoupled = adam->decoupled,
                   .rate = adam->rate,
                   .beta1 = 0.9f,
                   .beta2 = 0.999f,
                   .epsilon = 1e-8f,
                   .weight_decay = adam->weight_decay,
                   .max_norm = adam->max_norm,
                   .gradient = gradient,
                   .weight = parameters->values,
                   .first = adam->first,
                   .second = adam->second,
                   .norm = adam->norm};
    CALL(worker, tensor.adam, &op);
}
