/* Vectors of floats, or of doubles if EXACT is defined, with a destination in each lane. */
#pragma once

#include "kernels/cpu/vec.h"

#ifdef EXACT
typedef double Real;
typedef int64_t RealBits;
typedef uint8_t WideMask;
#define OF_REALS(name) INTRINSIC(name##_pd)
#define COMPARE_REALS _mm512_cmp_pd_mask
#else
typedef float Real;
typedef int32_t RealBits;
typedef uint16_t WideMask;
#define OF_REALS(name) INTRINSIC(name##_ps)
#define COMPARE_REALS _mm512_cmp_ps_mask
#endif

enum { REAL_LANES = sizeof(Vec) / sizeof(Real) };
typedef Real Reals __attribute__((vector_size(sizeof(Vec)), may_alias));
typedef RealBits Truths __attribute__((vector_size(sizeof(Vec))));

/* Bit k stands for lane k. */
typedef uint16_t LaneSet;

INLINE Reals all(Real x) {
    return x - (Reals){0};
}

/* x where a < b, and elsewhere 0 even if x is not finite. */
INLINE Reals where_less(Reals a, Reals b, Reals x) {
#ifdef PATH_AVX512
    return OF_REALS(maskz_mov)(COMPARE_REALS(a, b, _CMP_LT_OQ), x);
#else
    return (Reals)((Truths)(a < b) & (Truths)x);
#endif
}

INLINE Reals lesser(Reals a, Reals b) {
#ifdef INTRINSIC
    return OF_REALS(min)(a, b);
#else
    return (Reals)((Truths)b ^ ((Truths)(a < b) & ((Truths)a ^ (Truths)b)));
#endif
}

INLINE LaneSet lanes_less(Reals a, Reals b) {
#if defined(PATH_AVX512)
    return COMPARE_REALS(a, b, _CMP_LT_OQ);
#elif defined(PATH_AVX2)
    return (LaneSet)OF_REALS(movemask)((Reals)(a < b));
#else
    LaneSet lanes = 0;
    UNROLL
    for (int k = 0; k < REAL_LANES; k++)
        lanes |= (a[k] < b[k]) << k;
    return lanes;
#endif
}

INLINE Reals in_lanes(LaneSet lanes, Reals x) {
#ifdef PATH_AVX512
    return OF_REALS(maskz_mov)((WideMask)lanes, x);
#else
    Truths bit;
    UNROLL
    for (int k = 0; k < REAL_LANES; k++)
        bit[k] = 1 << k;
    return (Reals)((Truths)(((RealBits)lanes & bit) == bit) & (Truths)x);
#endif
}

INLINE double lane_total(Reals x) {
#ifdef EXACT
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
