#include "transit/eval/time_scale.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* Lanes must hold the journeys of a network that is roundabout but worth having. */
static void choose_lanes(TimeScale *scale) {
    const City *city = scale->problem->city;
    Ticks transfer = scale->problem->transfer, unit = ticks_gcd(city->link_gcd, transfer);
    Ticks roundabout = 3 * city->longest_drive + 8 * transfer;
    scale->bytes = roundabout / unit < UINT8_MAX && scale->room < UINT8_MAX ? 1 : 2;
    if (roundabout / unit >= UINT16_MAX / 2)
        unit = roundabout / (UINT16_MAX / 2) + 1;
    scale->units_per_tick = 1 / (double)unit;
    scale->transfer = scale_units(scale, transfer);
}

typedef struct {
    double along;
    Stop stop;
} Placing;

static int by_position(const void *a, const void *b) {
    const Placing *first = a, *second = b;
    return first->along != second->along ? (first->along > second->along ? 1 : -1)
                                         : first->stop - second->stop;
}

/* Halves the stops across their longer side, again and again. A route then changes journeys to
 * whole vectors of stops or not at all. */
static void sort_in_space(const City *city, Placing *stops, int count) {
    enum { BLOCK = 32 };
    if (count <= BLOCK)
        return;
    Point low = city->metres[stops->stop], high = low;
    for (int i = 0; i < count; i++) {
        Point at = city->metres[stops[i].stop];
        low = (Point){fmin(low.x, at.x), fmin(low.y, at.y)};
        high = (Point){fmax(high.x, at.x), fmax(high.y, at.y)};
    }
    for (int i = 0; i < count; i++) {
        Point at = city->metres[stops[i].stop];
        stops[i].along = high.x - low.x > high.y - low.y ? at.x : at.y;
    }
    qsort(stops, (size_t)count, sizeof *stops, by_position);
    int half = count <= 2 * BLOCK ? BLOCK : (int)round_up((size_t)count / 2, 2 * BLOCK);
    sort_in_space(city, stops, half);
    sort_in_space(city, stops + half, count - half);
}

static Stop *place_stops(const City *city) {
    Placing *order = NEW(Placing, city->stops);
    Stop *places = NEW(Stop, city->stops);
    for (int stop = 0; stop < city->stops; stop++)
        order[stop].stop = (Stop)stop;
    sort_in_space(city, order, city->stops);
    for (int place = 0; place < city->stops; place++)
        places[order[place].stop] = (Stop)place;
    free(order);
    return places;
}

static void weigh_demand(TimeScale *scale) {
    const City *city = scale->problem->city;
    size_t stride = time_stride(city->stops, scale->bytes), size = city->stops * stride;
    double share = ldexp(1, -ilogb(city->total_demand)); /* a power of 2 rounds nothing */
    scale->weights = memset(allocate_aligned(size * sizeof(float)), 0, size * sizeof(float));
    for (int from = 0; from < city->stops; from++)
        for (int to = 0; to < city->stops; to++) {
            double trips = city->demand[city_at(city, from, to)];
            if (scale->symmetric)
                trips = (trips + city->demand[city_at(city, to, from)]) / 2;
            scale->weights[scale->places[from] * stride +
                           weight_place(scale->places[to], scale->bytes)] =
                trips * share > 1e-30 ? (float)(trips * share) : 0;
        }
    scale->minutes_each =
        1 / (share * city->total_demand * scale->units_per_tick * TICKS_PER_MINUTE);
}

TimeScale time_scale_new(const Problem *problem, const Backend *backend, int room) {
    TimeScale scale = {problem, backend, .room = room, .symmetric = true,
                       .places = place_stops(problem->city)};
    for (int r = 0; r < problem->fixed.count; r++) {
        scale.room = max_int(scale.room, problem->fixed.routes[r].length);
        scale.symmetric &= !problem->fixed.routes[r].one_way;
    }
    choose_lanes(&scale);
    weigh_demand(&scale);
    return scale;
}

void time_scale_free(TimeScale *scale) {
    free(scale->weights);
    free(scale->places);
}
