/* What one more route does to a matrix of journey times. These kernels work in host memory. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Times between stops, in whole units of 1 or 2 bytes that saturate at their largest value. Each
 * time includes a transfer penalty for every boarding, the first too, and the diagonal is 0. So the
 * time of two journeys in a row is the plain sum of theirs. */
typedef struct {
    int stops, bytes;
    void *times;          /* [from][time_stride], aligned; the padding holds the largest value */
    const float *weights; /* [from][time_stride], each row in the order of weight_place */
} TimeMatrix;

/* Entries in a row: 64 bytes, or a multiple of 128. */
static inline size_t time_stride(int stops, int bytes) {
    size_t used = (size_t)stops * (size_t)bytes, step = used <= 64 ? 64 : 128;
    return (used + step - 1) / step * step / (size_t)bytes;
}

/* Weights for times that share a 32-bit word lie 16 apart, so widening them needs no shuffle. */
static inline size_t weight_place(int to, int bytes) {
    size_t at = (size_t)to, in_word = 4 / (size_t)bytes, in_line = 16 * in_word;
    return at / in_line * in_line + at % in_word * 16 + at % in_line / in_word;
}

static inline uint32_t time_get(const void *times, int bytes, size_t at) {
    return bytes == 1 ? ((const uint8_t *)times)[at] : ((const uint16_t *)times)[at];
}

static inline void time_set(void *times, int bytes, size_t at, uint32_t time) {
    if (bytes == 1)
        ((uint8_t *)times)[at] = (uint8_t)time;
    else
        ((uint16_t *)times)[at] = (uint16_t)time;
}

/* A rider from stop o can step off the route at call i at
 *
 *   arrival(o, i) = min over j of inbound[stops[j]][o] + transfer + the hops from j to i
 *
 * where j is an earlier call, or any other call if the route runs both ways. Where that is less
 * than inbound[stops[i]][o], the time from o to each stop d becomes at most
 *
 *   arrival(o, i) + times[stops[i]][d]
 *
 * with `times` as they were before the route. A kernel may apply this at other calls too, which
 * changes nothing if the times are the quickest possible. route_saving assumes that they are.
 *
 * route_saving returns the weighted sum of what the times would fall by. insert_route lowers them,
 * and returns whether any arrival was less. weigh_times returns the weighted sum of all times. */
typedef struct {
    TimeMatrix matrix;
    const void *inbound; /* [to][time_stride]; only the rows of the route's stops are read */
    int calls;           /* fewer than the largest time */
    const int16_t *stops;
    const uint32_t *hops; /* [calls]: since the call before, and at most the largest time */
    uint32_t transfer;
    bool both_ways;
    void *scratch; /* aligned, of insertion_scratch_bytes */
} Insertion;

static inline size_t insertion_scratch_bytes(int stops, int bytes, int calls) {
    return (size_t)calls * (2 * time_stride(stops, bytes) * (size_t)bytes + 192);
}
