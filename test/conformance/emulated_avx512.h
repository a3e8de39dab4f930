/* AVX-512's intrinsics in portable C, from SIMDe. Included ahead of each file of kernels/cpu/, it
 * gives the tests a path that runs the 16-lane code on any processor. */
#pragma once

#include <stdint.h>
#include <string.h>

#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

#define __mmask16 simde__mmask16

/* SIMDe 0.7 lacks the rest. As the instructions do, these touch no memory outside the mask. */

static inline simde__m512 emulated_mask_load(simde__m512 fill, uint16_t mask, const float *from) {
    for (int k = 0; k < 16; k++)
        if (mask >> k & 1)
            fill[k] = from[k];
    return fill;
}

static inline void emulated_mask_store(float *to, uint16_t mask, simde__m512 v) {
    for (int k = 0; k < 16; k++)
        if (mask >> k & 1)
            to[k] = v[k];
}

typedef uint8_t EmulatedBytes __attribute__((vector_size(16)));
typedef uint16_t EmulatedHalves __attribute__((vector_size(32)));
typedef uint32_t EmulatedWords __attribute__((vector_size(64)));

static inline uint32_t emulated_less_u16(simde__m512i a, simde__m512i b) {
    uint16_t x[32], y[32];
    memcpy(x, &a, sizeof x);
    memcpy(y, &b, sizeof y);
    uint32_t mask = 0;
    for (int k = 0; k < 32; k++)
        mask |= (uint32_t)(x[k] < y[k]) << k;
    return mask;
}

#ifndef _mm512_mask_loadu_ps
#define _mm512_mask_loadu_ps emulated_mask_load
#endif
#ifndef _mm512_mask_storeu_ps
#define _mm512_mask_storeu_ps emulated_mask_store
#endif
#ifndef _mm512_cvtepu8_epi32
#define _mm512_cvtepu8_epi32(v) __builtin_convertvector((EmulatedBytes)(v), EmulatedWords)
#endif
#ifndef _mm512_cvtepu16_epi32
#define _mm512_cvtepu16_epi32(v) __builtin_convertvector((EmulatedHalves)(v), EmulatedWords)
#endif
#ifndef _mm512_cmplt_epu16_mask
#define _mm512_cmplt_epu16_mask emulated_less_u16
#endif
