/* Whole backbones, of every width and depth that the project promises. */
#pragma once

#include "kernels/backend.h"

/* On each back end, every weight's gradient has to match the plain back end's, and the whole
 * gradient has to match finite differences of that back end's own forward pass. The other fields
 * of the config vary from one shape to the next. */
void check_backbone_gradients(const Backend *const *backends, int count, int width);
