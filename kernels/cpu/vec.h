/* Vectors of LANES floats, and the few things that differ between instruction sets.
 *
 * A quad is four lanes. Channel c belongs to head c % 4, so every quad of an embedding holds one
 * channel of each head, and a quad of per-head values can be spread over a whole vector. */
#pragma once

#include <math.h>
#include <stdint.h>
#include <string.h>

/* The tests compile the AVX-512 path once more, on test/conformance/emulated_avx512.h. */
#if defined(__x86_64__) && !defined(PATH_EMULATED)
#include <immintrin.h>
#endif

#if defined(PATH_AVX512)
#ifdef PATH_EMULATED
#define PATH(name) name##_emulated
#define PATH_NAME "emulated avx512"
#else
#define PATH(name) name##_avx512
#define PATH_NAME "avx512"
#endif
#define LANES 16
#define EACH_LANE(f)                                                                               \
    f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7), f(8), f(9), f(10), f(11), f(12), f(13), f(14), \
        f(15)
#define INTRINSIC(name) _mm512_##name
#elif defined(PATH_AVX2)
#define PATH(name) name##_avx2
#define PATH_NAME "avx2"
#define LANES 8
#define EACH_LANE(f) f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7)
#define INTRINSIC(name) _mm256_##name
#else
#define PATH(name) name##_portable
#define PATH_NAME "portable"
#define LANES 4
#define EACH_LANE(f) f(0), f(1), f(2), f(3)
#endif

#define QUADS (LANES / 4)

/* Inlining and unrolling are what turn small arrays of vectors into registers. With sanitizers'
 * checks or emulated instructions in every copy, they would take many minutes to compile. */
#if defined(SANITIZED) || defined(PATH_EMULATED)
#define INLINE static inline
#define UNROLL
#else
#define INLINE static inline __attribute__((always_inline))
#ifdef __clang__ /* it would unroll by 16 before inlining has made the count known */
#define UNROLL _Pragma("clang loop unroll(full)")
#else
#define UNROLL _Pragma("GCC unroll 16")
#endif
#endif

typedef float Vec __attribute__((vector_size(4 * LANES)));
typedef int32_t Ints __attribute__((vector_size(4 * LANES)));

/* Lane k of the result is lane index(k) of a followed by b. */
#ifdef __clang__
#define SHUFFLE(a, b, index) __builtin_shufflevector(a, b, EACH_LANE(index))
#else
#define SHUFFLE(a, b, index) __builtin_shuffle(a, b, (Ints){EACH_LANE(index)})
#endif
#define SAME_LANE(k) (k)
#define EVEN_LANE(k) (2 * (k))
#define ODD_LANE(k) (2 * (k) + 1)
#define EVEN_QUAD(k) ((k) / 4 * 8 + (k) % 4)
#define ODD_QUAD(k) (EVEN_QUAD(k) + 4)
/* These stay within each quad, as AVX2 has one instruction for that. */
#define EVEN_IN_QUAD(k) ((k) / 4 * 4 + (k) % 2 * 2 + (k) % 4 / 2 * LANES)
#define ODD_IN_QUAD(k) (EVEN_IN_QUAD(k) + 1)
#define SPREAD_0(k) ((k) / 4 * 4)
#define SPREAD_1(k) (SPREAD_0(k) + 1)
#define SPREAD_2(k) (SPREAD_0(k) + 2)
#define SPREAD_3(k) (SPREAD_0(k) + 3)

INLINE Vec load(const float *from) {
    Vec v;
    memcpy(&v, from, sizeof v);
    return v;
}

INLINE void store(float *to, Vec v) {
    memcpy(to, &v, sizeof v);
}

INLINE void add_to(float *to, Vec v) {
    store(to, load(to) + v);
}

INLINE Vec splat(float x) {
    return x - (Vec){0};
}

INLINE Vec splat_quad(const float *quad) {
#if defined(PATH_AVX512)
    return _mm512_broadcast_f32x4(_mm_loadu_ps(quad));
#elif defined(PATH_AVX2)
    return _mm256_broadcast_ps((const __m128 *)quad);
#else
    return load(quad);
#endif
}

INLINE void store_quad(float *to, Vec v) {
    memcpy(to, &v, 4 * sizeof *to);
}

/* Lane 4 q + k of v fills quad q of spread[k]. */
INLINE void spread_lanes(Vec v, Vec spread[4]) {
    spread[0] = SHUFFLE(v, v, SPREAD_0);
    spread[1] = SHUFFLE(v, v, SPREAD_1);
    spread[2] = SHUFFLE(v, v, SPREAD_2);
    spread[3] = SHUFFLE(v, v, SPREAD_3);
}

/* a > b ? yes : no */
INLINE Vec if_greater(Vec a, Vec b, Vec yes, Vec no) {
#if defined(PATH_AVX512)
    return _mm512_mask_blend_ps(_mm512_cmp_ps_mask(a, b, _CMP_GT_OQ), no, yes);
#else
    return (Vec)((Ints)no ^ ((a > b) & ((Ints)yes ^ (Ints)no)));
#endif
}

/* b if either is NaN, so put what may be NaN second and it will not be hidden. */
INLINE Vec larger(Vec a, Vec b) {
#ifdef INTRINSIC
    return INTRINSIC(max_ps)(a, b);
#else
    return if_greater(a, b, a, b);
#endif
}

INLINE Vec smaller(Vec a, Vec b) {
#ifdef INTRINSIC
    return INTRINSIC(min_ps)(a, b);
#else
    return if_greater(b, a, a, b);
#endif
}

INLINE Vec square_root(Vec v) {
#ifdef INTRINSIC
    return INTRINSIC(sqrt_ps)(v);
#else
    return (Vec){sqrtf(v[0]), sqrtf(v[1]), sqrtf(v[2]), sqrtf(v[3])};
#endif
}

INLINE Vec rectify(Vec v) {
    return larger(splat(0), v);
}

/* v where gate is positive, else 0: the gradient of a ReLU. */
INLINE Vec where_positive(Vec gate, Vec v) {
    return if_greater(gate, splat(0), v, splat(0));
}

/* Bit k is set if lane k is positive. */
INLINE uint32_t positive_bits(Vec v) {
#if defined(PATH_AVX512)
    return _mm512_cmp_ps_mask(v, splat(0), _CMP_GT_OQ);
#elif defined(PATH_AVX2)
    return (uint32_t)_mm256_movemask_ps((Vec)(v > 0));
#else
    Ints bits = (v > 0) & (Ints){1, 2, 4, 8};
    return (uint32_t)(bits[0] | bits[1] | bits[2] | bits[3]);
#endif
}

INLINE Vec where_bits(uint32_t bits, Vec v) {
#if defined(PATH_AVX512)
    return _mm512_maskz_mov_ps((__mmask16)bits, v);
#else
    Ints lane_bit = 1 << (Ints){EACH_LANE(SAME_LANE)};
    return (Vec)((((int32_t)bits & lane_bit) == lane_bit) & (Ints)v);
#endif
}

INLINE Vec if_bits(uint32_t bits, Vec yes, Vec no) {
#if defined(PATH_AVX512)
    return _mm512_mask_blend_ps((__mmask16)bits, no, yes);
#elif defined(PATH_AVX2)
    return _mm256_blendv_ps(no, yes,
                            (Vec)_mm256_sllv_epi32(_mm256_set1_epi32((int)bits),
                                                   (__m256i)(31 - (Ints){EACH_LANE(SAME_LANE)})));
#else
    return (Vec)((Ints)no ^ (Ints)where_bits(bits, (Vec)((Ints)yes ^ (Ints)no)));
#endif
}

/* The first `count` lanes, or all if there are more, with `fill` in the rest. */
INLINE Vec load_some(const float *from, int count, float fill) {
    if (count >= LANES)
        return load(from);
#if defined(PATH_AVX512)
    return _mm512_mask_loadu_ps(splat(fill), (__mmask16)((1U << count) - 1), from);
#elif defined(PATH_AVX2)
    Ints wanted = (Ints){EACH_LANE(SAME_LANE)} < count;
    return _mm256_blendv_ps(splat(fill), _mm256_maskload_ps(from, (__m256i)wanted), (Vec)wanted);
#else
    return (Vec){from[0], count > 1 ? from[1] : fill, count > 2 ? from[2] : fill, fill};
#endif
}

INLINE void store_some(float *to, int count, Vec v) {
    if (count >= LANES) {
        store(to, v);
        return;
    }
#if defined(PATH_AVX512)
    _mm512_mask_storeu_ps(to, (__mmask16)((1U << count) - 1), v);
#elif defined(PATH_AVX2)
    _mm256_maskstore_ps(to, (__m256i)((Ints){EACH_LANE(SAME_LANE)} < count), v);
#else
    for (int k = 0; k < count; k++)
        to[k] = v[k];
#endif
}

/* to += factor * from */
INLINE void add_scaled(int count, float factor, const float *from, float *to) {
    for (int i = 0; i < count; i += LANES)
        store_some(to + i, count - i,
                   load_some(to + i, count - i, 0) + factor * load_some(from + i, count - i, 0));
}

/* Quad k of the result is the sum of v[k]'s quads. Overwrites v. */
INLINE Vec sum_quads_each(Vec v[QUADS]) {
    UNROLL
    for (int left = QUADS / 2; left > 0; left /= 2) {
        UNROLL
        for (int k = 0; k < left; k++) {
            Vec a = v[2 * k], b = v[2 * k + 1];
            v[k] = SHUFFLE(a, b, EVEN_QUAD) + SHUFFLE(a, b, ODD_QUAD);
        }
    }
    return v[0];
}

/* Lane k of the result is the sum of v[k]'s lanes. Overwrites v. */
INLINE Vec sum_each(Vec v[LANES]) {
    UNROLL
    for (int left = LANES / 2; left >= QUADS; left /= 2) {
        UNROLL
        for (int k = 0; k < left; k++) {
            Vec a = v[2 * k], b = v[2 * k + 1];
            v[k] = SHUFFLE(a, b, EVEN_IN_QUAD) + SHUFFLE(a, b, ODD_IN_QUAD);
        }
    }
    return sum_quads_each(v);
}

/* These leave their result in every quad, or every lane. */

INLINE Vec sum_quads(Vec v) {
    UNROLL
    for (int left = QUADS; left > 1; left /= 2) {
        v = SHUFFLE(v, v, EVEN_QUAD) + SHUFFLE(v, v, ODD_QUAD);
    }
    return v;
}

INLINE Vec max_quads(Vec v) {
    UNROLL
    for (int left = QUADS; left > 1; left /= 2) {
        v = larger(SHUFFLE(v, v, EVEN_QUAD), SHUFFLE(v, v, ODD_QUAD));
    }
    return v;
}

INLINE float sum_lanes(Vec v) {
    v = sum_quads(v);
    return (v[0] + v[1]) + (v[2] + v[3]);
}

INLINE float max_lanes(Vec v) {
    v = max_quads(v);
    v = larger(SHUFFLE(v, v, EVEN_LANE), SHUFFLE(v, v, ODD_LANE));
    return v[0] > v[1] ? v[0] : v[1];
}

INLINE void transpose_square(Vec v[LANES]) {
    UNROLL
    for (int round = 1; round < LANES; round *= 2) {
        Vec next[LANES];
        UNROLL
        for (int k = 0; k < LANES / 2; k++) {
            next[k] = SHUFFLE(v[2 * k], v[2 * k + 1], EVEN_LANE);
            next[k + LANES / 2] = SHUFFLE(v[2 * k], v[2 * k + 1], ODD_LANE);
        }
        UNROLL
        for (int k = 0; k < LANES; k++) {
            v[k] = next[k];
        }
    }
}

/* e^x for x <= 0, to about 3e-7 relative, and exactly 0 from -88 down. With x = n ln 2 + r, it is
 * 2^n, made from its bits, times Taylor's series for e^r. */
INLINE Vec exponential(Vec x) {
    const float rounder = 0x1.8p23f + 127; /* leaves round(n) + 127 in the low bits */
    x = larger(splat(-88), x);
    Vec shifted = x * (float)M_LOG2E + rounder;
    Vec n = shifted - rounder;
    Vec r = x - n * 0x1.62e4p-1f - n * 0x1.7f7d1cp-20f;
    Vec series = r * (1.f / 720) + 1.f / 120;
    series = series * r + 1.f / 24;
    series = series * r + 1.f / 6;
    series = series * r + 0.5f;
    series = series * r + 1;
    series = series * r + 1;
    typedef uint32_t Bits __attribute__((vector_size(4 * LANES)));
    return series * (Vec)((Bits)shifted << 23);
}

/* Weight decay and sharp softmaxes make denormal numbers, which x86 handles a hundred times more
 * slowly. FLUSH_DENORMALS treats them as zero until the end of the enclosing block. */
#ifdef __x86_64__
INLINE void restore_float_mode(const unsigned *mode) {
    _mm_setcsr(*mode);
}
#define FLUSH_DENORMALS                                                                            \
    const unsigned float_mode __attribute__((cleanup(restore_float_mode))) = _mm_getcsr();         \
    _mm_setcsr(float_mode | 0x8040)
#else
#define FLUSH_DENORMALS (void)0
#endif
