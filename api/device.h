/* Chooses and opens the device that a job runs on. */
#pragma once

#include <stdint.h>

#include "datasets/formats/notes.h"
#include "kernels/device.h"

typedef struct {
    int choice;    /* a DeviceChoice */
    int threads;   /* 0 for one on each core, shared among the ranks of a machine */
    uint64_t seed; /* for the job's random numbers */
} DeviceOptions;

DeviceOptions device_defaults(void);

/* Leaves a note if it passes over a GPU. The variable ROUTELOOM_CPU_PATH can name a CPU path other
 * than the fastest. Follow with device_close, even on failure. */
bool device_select(Device *device, const DeviceOptions *options, Notes *notes, Error *error);
