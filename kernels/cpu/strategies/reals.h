/* Vectors of floats, or of doubles if EXACT is defined, with a destination in each lane. */
#pragma once

#include "kernels/cpu/vec.h"

#ifdef EXACT
typedef double Real;
typedef int64_t RealBits;
typedef uint8_t WideMask;
#define OF_REALS(name) INTRINSIC(name##_pd)
#define OF_SSE(name) _mm_##name##_pd
#define COMPARE_REALS _mm512_cmp_pd_mask
#else
typedef float Real;
typedef int32_t RealBits;
typedef uint16_t WideMask;
#define OF_REALS(name) INTRINSIC(name##_ps)
#define OF_SSE(name) _mm_##name##_ps
#define COMPARE_REALS _mm512_cmp_ps_mask
#endif

enum { REAL_LANES = sizeof(Vec) / sizeof(Real) };
typedef Real Reals __attribute__((vector_size(sizeof(Vec)), may_alias));
typedef RealBits Truths __attribute__((vector_size(sizeof(Vec))));

/* Bit k stands for lane k. */
typedef uint32_t LaneSet;

INLINE Reals all(Real x) {
    return x - (Reals){0};
}

/* Lanes as the instruction set holds them. */
#ifdef PATH_AVX512
typedef WideMask Chosen;
#else
typedef Truths Chosen;
#endif

INLINE Chosen less(Reals a, Reals b) {
#ifdef PATH_AVX512
    return COMPARE_REALS(a, b, _CMP_LT_OQ);
#else
    return (Truths)(a < b);
#endif
}

/* 0 in the other lanes, even if x is not finite. */
INLINE Reals only(Chosen lanes, Reals x) {
#ifdef PATH_AVX512
    return OF_REALS(maskz_mov)(lanes, x);
#else
    return (Reals)(lanes & (Truths)x);
#endif
}

INLINE Reals where_less(Reals a, Reals b, Reals x) {
    return only(less(a, b), x);
}

/* sum + x y and sum + x in those lanes only, whatever x holds in the others. */
INLINE Reals add_product_in(Chosen lanes, Reals sum, Reals x, Reals y) {
#if defined(PATH_AVX512) && !defined(PATH_EMULATED)
    return OF_REALS(mask3_fmadd)(x, y, sum, lanes);
#else
    return sum + only(lanes, x) * y;
#endif
}

INLINE Reals add_in(Chosen lanes, Reals sum, Reals x) {
#ifdef PATH_AVX512
    return OF_REALS(mask_add)(sum, lanes, sum, x);
#else
    return sum + only(lanes, x);
#endif
}

INLINE Reals lesser(Reals a, Reals b) {
#if defined(INTRINSIC)
    return OF_REALS(min)(a, b);
#elif defined(__x86_64__)
    return OF_SSE(min)(a, b);
#else
    return (Reals)((Truths)b ^ ((Truths)(a < b) & ((Truths)a ^ (Truths)b)));
#endif
}

INLINE LaneSet lanes_less(Reals a, Reals b) {
#if defined(PATH_AVX512)
    return COMPARE_REALS(a, b, _CMP_LT_OQ);
#elif defined(PATH_AVX2)
    return (LaneSet)OF_REALS(movemask)((Reals)(a < b));
#elif defined(__x86_64__)
    return (LaneSet)OF_SSE(movemask)((Reals)(a < b));
#else
    LaneSet lanes = 0;
    UNROLL
    for (int k = 0; k < REAL_LANES; k++)
        lanes |= (a[k] < b[k]) << k;
    return lanes;
#endif
}

INLINE Chosen chosen(LaneSet lanes) {
#ifdef PATH_AVX512
    return (WideMask)lanes;
#else
    /* A double's lane is tested as two halves, since SSE2 cannot compare 64 bits. */
#define LANE_BIT(k) (1 << (k) / (LANES / REAL_LANES))
    const Ints bit = {EACH_LANE(LANE_BIT)};
    return (Truths)(((int32_t)lanes & bit) == bit);
#endif
}

INLINE Reals in_lanes(LaneSet lanes, Reals x) {
    return only(chosen(lanes), x);
}

INLINE double lane_total(Reals x) {
#if defined(PATH_AVX512) && !defined(PATH_EMULATED)
    return OF_REALS(reduce_add)(x);
#elif defined(EXACT)
    Real sums[REAL_LANES];
    memcpy(sums, &x, sizeof x);
    UNROLL
    for (int half = REAL_LANES / 2; half > 0; half /= 2) {
        UNROLL
        for (int k = 0; k < half; k++)
            sums[k] += sums[k + half];
    }
    return sums[0];
#else
    return sum_lanes(x);
#endif
}
