/* A training run's learning curve. */
#pragma once

#include "train/trainer.h"

/* As SVG: the batches' cost, averaged over stretches, and the validation cost of each epoch. */
bool curve_write(const Trainer *trainer, const char *path, Error *error);
