#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "kernels/plain/plain.h"

double plain_weigh_times(const TimeMatrix *matrix) {
    size_t stride = time_stride(matrix->stops, matrix->bytes);
    double sum = 0;
    for (int from = 0; from < matrix->stops; from++)
        for (int to = 0; to < matrix->stops; to++)
            sum += (double)time_get(matrix->times, matrix->bytes, from * stride + to) *
                   matrix->weights[from * stride + weight_place(to, matrix->bytes)];
    return sum;
}

static uint32_t inbound(const Insertion *op, int origin, int call) {
    size_t stride = time_stride(op->matrix.stops, op->matrix.bytes);
    return time_get(op->inbound, op->matrix.bytes, op->stops[call] * stride + origin);
}

static uint32_t arrival(const Insertion *op, int origin, int call) {
    uint32_t soonest = UINT32_MAX;
    for (int way = -1; way <= (op->both_ways ? 1 : -1); way += 2) {
        uint32_t ride = op->transfer;
        for (int board = call + way; board >= 0 && board < op->calls; board += way) {
            ride += op->hops[way < 0 ? board + 1 : board];
            if (inbound(op, origin, board) + ride < soonest)
                soonest = inbound(op, origin, board) + ride;
        }
    }
    return soonest;
}

/* The new times, to be freed. */
static void *with_route(const Insertion *op, bool *any) {
    const TimeMatrix *matrix = &op->matrix;
    size_t stride = time_stride(matrix->stops, matrix->bytes);
    void *times = allocate(matrix->stops * stride, (size_t)matrix->bytes);
    memcpy(times, matrix->times, matrix->stops * stride * matrix->bytes);
    for (int origin = 0; origin < matrix->stops; origin++)
        for (int call = 0; call < op->calls; call++) {
            uint32_t off = arrival(op, origin, call);
            if (off >= inbound(op, origin, call))
                continue;
            *any = true;
            for (int to = 0; to < matrix->stops; to++) {
                uint32_t time =
                    off + time_get(matrix->times, matrix->bytes, op->stops[call] * stride + to);
                if (time < time_get(times, matrix->bytes, origin * stride + to))
                    time_set(times, matrix->bytes, origin * stride + to, time);
            }
        }
    return times;
}

double plain_route_saving(const Insertion *op) {
    TimeMatrix after = op->matrix;
    after.times = with_route(op, &(bool){false});
    double saving = plain_weigh_times(&op->matrix) - plain_weigh_times(&after);
    free(after.times);
    return saving;
}

bool plain_insert_route(const Insertion *op) {
    const TimeMatrix *matrix = &op->matrix;
    bool any = false;
    void *times = with_route(op, &any);
    memcpy(matrix->times, times,
           matrix->stops * time_stride(matrix->stops, matrix->bytes) * matrix->bytes);
    free(times);
    return any;
}
