/* What nvcc adds to C++, for g++. The build includes this at the top of every .cu file. */
#pragma once

#include <string.h>

#include "cuda_runtime.h"
#include "test/harness/threads.hpp"

#define __global__
#define __device__
#define __forceinline__ inline
#define __launch_bounds__(threads)
#define __align__(bytes) __attribute__((aligned(bytes)))

/* Blocks run one at a time, so one copy does. g++ ignores a section inside a template, and the
 * harness then takes the variable for host memory. */
#define __shared__ static __attribute__((section("harness_shared")))

/* Constant for as long as a thread can tell; the scheduler writes them under other names. */
extern const uint3 threadIdx asm("harness_thread_index"), blockIdx asm("harness_block_index");
extern const uint3 blockDim asm("harness_block_shape"), gridDim asm("harness_grid_shape");

struct alignas(16) float4 {
    float x, y, z, w;
};

template <typename T> static inline T min(T a, T b) {
    return b < a ? b : a;
}

template <typename T> static inline T max(T a, T b) {
    return b > a ? b : a;
}

static inline int __ffs(unsigned bits) {
    return __builtin_ffs((int)bits);
}

static inline unsigned __umulhi(unsigned a, unsigned b) {
    return (unsigned)((uint64_t)a * b >> 32);
}

/* Threads that meet must all have come from the same line. */
#define __syncthreads() (void)harness::meet_block(false, __LINE__)
#define __syncthreads_or(vote) harness::meet_block(vote, __LINE__)
#define __syncwarp() (void)harness::meet_warp(harness::SYNC, ~0U, 0, 0, __LINE__)
#define __ballot_sync(mask, vote)                                                                  \
    (unsigned)harness::meet_warp(harness::BALLOT, mask, (bool)(vote), 0, __LINE__)
#define __shfl_sync(mask, value, lane) shuffle(harness::FROM_LANE, mask, value, lane, __LINE__)
#define __shfl_up_sync(mask, value, by) shuffle(harness::FROM_BELOW, mask, value, by, __LINE__)
#define __shfl_xor_sync(mask, value, by) shuffle(harness::FROM_XOR, mask, value, by, __LINE__)

template <typename T>
static inline T shuffle(harness::Exchange exchange, unsigned mask, T value, int which, int line) {
    static_assert(sizeof value == 4 || sizeof value == 8, "a shuffle moves 32 or 64 bits");
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof value);
    bits = harness::meet_warp(exchange, mask, bits, which, line);
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* Threads switch only where they meet, so nothing can come between the load and the store. */
template <typename T>
__attribute__((no_sanitize("thread"), noinline)) static T atomicAdd(T *address, T value) {
    harness::check_atomic(address, sizeof value);
    T old = *address;
    *address = old + value;
    return old;
}
