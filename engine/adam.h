/* Adam, with the gradient's norm clipped and then weight decay added to it; or AdamW. */
#pragma once

#include "engine/parameters.h"

typedef struct {
    float rate, weight_decay, max_norm;
    bool decoupled; /* AdamW, whose decay shrinks the weights directly; adam_new leaves it off */
    float *first, *second; /* the moments, flat as the parameters are, on the device */
    float *norm;           /* on the device: the last gradient's, before clipping */
} Adam;

Adam adam_new(const Parameters *parameters, Worker *worker, float rate, float weight_decay,
              float max_norm);

/* Steps count from 1. */
void adam_step(const Adam *adam, const Parameters *parameters, Worker *worker,
               const float *gradient, int step);
