/* A back end that passes each call on to another, timing it and counting its arithmetic. Kernels
 * are thus measured on the shapes, and with the caches, that real work gives them. One thread. */
#pragma once

#include "kernels/backend.h"

typedef struct {
    const char *kernel;
    long calls;
    double seconds;
    double flops; /* additions and multiplications on real rows; 0 where they are not counted */
} Reading;

/* Also clears the readings. */
const Backend *meter_wrap(const Backend *backend);
void meter_clear(void);

/* Of the kernels called since, in the order of their first calls. */
const Reading *meter_readings(int *count);
