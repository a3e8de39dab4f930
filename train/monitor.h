/* Looks at a training run from outside, and changes nothing in it: records its figures for
 * TensorBoard, and warns if the backbone collapses. Only the rank that speaks does any of this. */
#pragma once

#include "train/events.h"
#include "train/trainer.h"

/* Start from all zeros but for `events.path`. */
typedef struct {
    Events events;
    bool told_collapsed, told_uniform;
} Monitor;

/* Once the trainer is calibrated or resumed. Steps that the event file lacks, as when an older
 * Routeloom took them, get what the trainer's history has of them. */
bool monitor_begin(Monitor *monitor, const Trainer *trainer, Error *error);

/* Straight after each step that was not given up. */
bool monitor_step(Monitor *monitor, const Trainer *trainer, Error *error);
