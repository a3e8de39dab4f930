/* cuRAND's Philox, played by base/rng.h. test/kernels/test_cuda_rng.c shows that they are one. */
#pragma once

extern "C" {
#include "base/rng.h"
}

struct uint2 {
    uint32_t x, y;
};

struct uint4 {
    uint32_t x, y, z, w;
};

static inline uint2 make_uint2(uint32_t x, uint32_t y) {
    return {x, y};
}

static inline uint4 make_uint4(uint32_t x, uint32_t y, uint32_t z, uint32_t w) {
    return {x, y, z, w};
}

static inline uint4 curand_Philox4x32_10(uint4 c, uint2 k) {
    uint32_t counter[] = {c.x, c.y, c.z, c.w}, key[] = {k.x, k.y}, words[4];
    philox(counter, key, words);
    return {words[0], words[1], words[2], words[3]};
}
