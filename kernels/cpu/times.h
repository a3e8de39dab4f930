/* Vectors of times in lanes of 1, 2 or 4 bytes. The narrow ones saturate at NEVER. */
#pragma once

#include "kernels/cpu/cpu.h"

typedef uint8_t Times8 __attribute__((vector_size(4 * LANES)));
typedef uint16_t Times16 __attribute__((vector_size(4 * LANES)));
typedef uint32_t Times __attribute__((vector_size(4 * LANES))); /* of any width, by `bytes` */

INLINE uint32_t never(int bytes) {
    return bytes == 1 ? UINT8_MAX : bytes == 2 ? UINT16_MAX : 2 * LONGEST_JOURNEY_UNITS - 128;
}

/* The time, or NEVER if it is more, in each lane of a 32-bit word. */
INLINE uint32_t repeated(int bytes, uint32_t time) {
    time = time < never(bytes) ? time : never(bytes);
    return time * (bytes == 1 ? 0x01010101U : bytes == 2 ? 0x00010001U : 1U);
}

#ifdef INTRINSIC
typedef long long Raw __attribute__((vector_size(4 * LANES)));

INLINE Times sooner(int bytes, Times a, Times b) {
    return (Times)(bytes == 1   ? INTRINSIC(min_epu8)((Raw)a, (Raw)b)
                   : bytes == 2 ? INTRINSIC(min_epu16)((Raw)a, (Raw)b)
                                : INTRINSIC(min_epu32)((Raw)a, (Raw)b));
}

INLINE Times later_by(int bytes, Times a, Times b) {
    return bytes == 1   ? (Times)INTRINSIC(adds_epu8)((Raw)a, (Raw)b)
           : bytes == 2 ? (Times)INTRINSIC(adds_epu16)((Raw)a, (Raw)b)
                        : a + b;
}
#else
INLINE Times sooner(int bytes, Times a, Times b) {
    Times less = bytes == 1   ? (Times)((Times8)a < (Times8)b)
                 : bytes == 2 ? (Times)((Times16)a < (Times16)b)
                              : (Times)(a < b);
    return b ^ (less & (a ^ b));
}

/* Narrow lanes cannot carry into each other, as no lane's sum passes its limit. */
INLINE Times later_by(int bytes, Times a, Times b) {
    return (bytes == 4 ? a : sooner(bytes, a, ~b)) + b;
}
#endif

INLINE uint32_t time_at(int bytes, const void *times, size_t index) {
    uint8_t narrow;
    uint16_t middle;
    uint32_t wide;
    void *time = bytes == 1 ? (void *)&narrow : bytes == 2 ? (void *)&middle : (void *)&wide;
    memcpy(time, (const char *)times + index * bytes, (size_t)bytes);
    return bytes == 1 ? narrow : bytes == 2 ? middle : wide;
}
