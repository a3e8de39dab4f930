#include "transit/eval/incremental_times.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static size_t stride_of(const TimeScale *scale) {
    return time_stride(scale->problem->city->stops, scale->bytes);
}

static size_t matrix_bytes(const TimeScale *scale) {
    return scale->problem->city->stops * stride_of(scale) * scale->bytes;
}

static void *empty_matrix(const TimeScale *scale) {
    return memset(allocate_aligned(matrix_bytes(scale)), UINT8_MAX, matrix_bytes(scale));
}

static void *no_journeys(const TimeScale *scale) {
    void *times = empty_matrix(scale);
    for (int stop = 0; stop < scale->problem->city->stops; stop++)
        time_set(times, scale->bytes, stop * (stride_of(scale) + 1), 0);
    return times;
}

IncrementalTimes times_new(const TimeScale *scale) {
    int stops = scale->problem->city->stops;
    IncrementalTimes stack = {
        .scale = scale,
        .copied = NEW(uint64_t, stops),
        .version = 1,
        .places = NEW(Stop, scale->room),
        .hops = NEW(uint32_t, scale->room),
        .scratch = allocate_aligned(insertion_scratch_bytes(stops, scale->bytes, scale->room)),
    };
    if (scale->problem->fixed.count)
        stack.levels[0] = no_journeys(scale);
    for (int r = 0; r < scale->problem->fixed.count; r++)
        times_add(&stack, &scale->problem->fixed.routes[r]);
    return stack;
}

void times_free(IncrementalTimes *stack) {
    for (int level = 0; level < MAX_LEVELS; level++)
        free(stack->levels[level]);
    free(stack->inbound);
    free(stack->copied);
    free(stack->places);
    free(stack->hops);
    free(stack->scratch);
}

void times_push(IncrementalTimes *stack) {
    if (!stack->levels[0])
        stack->levels[0] = no_journeys(stack->scale);
    void **level = &stack->levels[++stack->top];
    if (!*level)
        *level = allocate_aligned(matrix_bytes(stack->scale));
    memcpy(*level, level[-1], matrix_bytes(stack->scale));
}

void times_pop(IncrementalTimes *stack) {
    stack->top--;
    stack->version++;
}

static TimeMatrix top_of(const IncrementalTimes *stack) {
    const TimeScale *scale = stack->scale;
    return (TimeMatrix){scale->problem->city->stops, scale->bytes, stack->levels[stack->top],
                        scale->weights};
}

/* In a symmetric matrix the rows serve as columns. This is for any other. */
static const void *copy_columns(IncrementalTimes *stack, const Route *route) {
    TimeMatrix top = top_of(stack);
    size_t stride = stride_of(stack->scale);
    if (!stack->inbound)
        stack->inbound = empty_matrix(stack->scale);
    for (const Stop *stop = stack->places; stop < stack->places + route->length; stop++) {
        if (stack->copied[*stop] == stack->version)
            continue;
        stack->copied[*stop] = stack->version;
        for (int from = 0; from < top.stops; from++)
            time_set(stack->inbound, top.bytes, *stop * stride + from,
                     time_get(top.times, top.bytes, from * stride + *stop));
    }
    return stack->inbound;
}

static Insertion insertion_of(IncrementalTimes *stack, const Route *route) {
    const TimeScale *scale = stack->scale;
    const City *city = scale->problem->city;
    for (int i = 0, from = route->stops[0]; i < route->length; from = route->stops[i++]) {
        stack->places[i] = scale->places[route->stops[i]];
        stack->hops[i] = scale_units(scale, city_hop(city, from, route->stops[i]));
    }
    return (Insertion){
        .matrix = top_of(stack),
        .inbound = scale->symmetric ? stack->levels[stack->top] : copy_columns(stack, route),
        .calls = route->length,
        .stops = stack->places,
        .hops = stack->hops,
        .transfer = scale->transfer,
        .both_ways = !route->one_way,
        .scratch = stack->scratch,
    };
}

/* Each pass lets journeys board the route once more. Only the first is sure to keep symmetry. */
void times_add(IncrementalTimes *stack, const Route *route) {
    Insertion op = insertion_of(stack, route);
    for (int pass = 1; stack->scale->backend->transit.insert_route(&op); pass++) {
        stack->version++;
        if (pass > 1 || !stack->scale->symmetric)
            op.inbound = copy_columns(stack, route);
    }
}

bool times_connects(const IncrementalTimes *stack, int from, int to) {
    const TimeScale *scale = stack->scale;
    size_t at = scale->places[from] * stride_of(scale) + scale->places[to];
    return time_get(stack->levels[stack->top], scale->bytes, at) < largest_time(scale);
}

double times_minutes(const IncrementalTimes *stack) {
    const TimeScale *scale = stack->scale;
    TimeMatrix top = top_of(stack);
    return scale->backend->transit.weigh_times(&top) * scale->minutes_each -
           scale->transfer / scale->units_per_tick / TICKS_PER_MINUTE;
}

/* A journey that rides the route one way is the mirror of one that rides it the other way. So twice
 * one way's saving is the whole, except that a pair which gains both ways counts twice. */
double times_saving(IncrementalTimes *stack, const Route *route, double wanted) {
    const TimeScale *scale = stack->scale;
    Insertion op = insertion_of(stack, route);
    if (scale->symmetric && wanted > 0) {
        op.both_ways = false;
        double most = 2 * scale->backend->transit.route_saving(&op) * scale->minutes_each;
        if (most < wanted)
            return most;
        op.both_ways = true;
    }
    return scale->backend->transit.route_saving(&op) * scale->minutes_each;
}
