/* How one problem's times and demand are laid out for kernels/insertion.h. */
#pragma once

#include "kernels/backend.h"
#include "transit/model/problem.h"

typedef struct {
    const Problem *problem;
    const Backend *backend; /* one in host memory */
    int bytes, room;
    double units_per_tick;
    uint32_t transfer;
    bool symmetric;      /* no fixed route is one-way */
    Stop *places;        /* each stop's row and column; stops that are near get near ones */
    float *weights;      /* demand, evened out between directions if symmetric */
    double minutes_each; /* of mean trip time, for one unit of the weighted sum */
} TimeScale;

/* `room` is the most stops on any route but the fixed ones. */
TimeScale time_scale_new(const Problem *problem, const Backend *backend, int room);
void time_scale_free(TimeScale *scale);

static inline uint32_t largest_time(const TimeScale *scale) {
    return scale->bytes == 1 ? UINT8_MAX : UINT16_MAX;
}

static inline uint32_t scale_units(const TimeScale *scale, Ticks ticks) {
    double units = (double)ticks * scale->units_per_tick + 0.5;
    return units < largest_time(scale) ? (uint32_t)units : largest_time(scale);
}
