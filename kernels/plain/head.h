/* All that follows the first layer's sums, in both scorers, for one row:
 *   y = relu(relu(first) hidden_weight + hidden_bias) . out_weight + out_bias */
#pragma once

#include "kernels/plain/shared.h"

typedef struct {
    int width; /* at most WIDTH */
    const float *hidden_weight, *hidden_bias, *out_weight, *out_bias;
} PlainHead;

typedef struct {
    double dhidden_weight[WIDTH * WIDTH], dhidden_bias[WIDTH], dout_weight[WIDTH], dout_bias;
} PlainHeadSums;

double plain_head(const PlainHead *head, const double *first);

/* Overwrites dfirst and adds to the sums. */
void plain_head_backward(const PlainHead *head, const double *first, double dy, double *dfirst,
                         PlainHeadSums *sums);
