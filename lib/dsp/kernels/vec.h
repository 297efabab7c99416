/* Vectors of WIDTH floats, on the compiler's vector extensions. */
#pragma once

#include "dsp/kernels.h"

#include <string.h>

#if WIDTH == 8 && defined(__AVX2__)
#define VEC_AVX2
#include <immintrin.h>
#elif WIDTH == 16 && defined(__AVX512F__)
#define VEC_AVX512
#include <immintrin.h>
#elif WIDTH == 4 && defined(__aarch64__)
#define VEC_NEON
#include <arm_neon.h>
#endif

#define INLINE static inline __attribute__ ((always_inline))
#if WIDTH == 1
#define UNROLLED
#else
#define UNROLLED _Pragma ("GCC unroll 16")
#endif
/* How many vectors make up DP_LANES. */
#define GROUPS (DP_LANES / WIDTH)

typedef float Vec __attribute__ ((vector_size (4 * WIDTH), may_alias));
typedef gint32 VecInt __attribute__ ((vector_size (4 * WIDTH), may_alias));
typedef guint32 VecBits __attribute__ ((vector_size (4 * WIDTH), may_alias));

INLINE Vec
vec_set (float value)
{
    return value - (Vec){0};
}

INLINE Vec
vec_load (const float *values)
{
    Vec v;
    memcpy (&v, values, sizeof v);
    return v;
}

INLINE void
vec_store (float *values, Vec v)
{
    memcpy (values, &v, sizeof v);
}

INLINE void
vec_fill (Vec *values, gsize n, float value)
{
    for (gsize i = 0; i < n; i++)
        values[i] = vec_set (value);
}

/* Keeps a value that is used twice in a register. The compiler would rather load it again, and
 * these loops are limited by their loads. */
INLINE Vec
vec_held (Vec v)
{
#if defined(VEC_AVX2) || defined(VEC_AVX512)
    __asm__("" : "+v"(v));
#endif
    return v;
}

/* Returns a b + c, rounded once, except on the level for processors that cannot fuse them. */
INLINE Vec
vec_fma (Vec a, Vec b, Vec c)
{
#if defined(VEC_AVX2)
    return _mm256_fmadd_ps (a, b, c);
#elif defined(VEC_AVX512)
    return _mm512_fmadd_ps (a, b, c);
#elif defined(VEC_NEON)
    return vfmaq_f32 (c, a, b);
#elif WIDTH == 4
    return a * b + c;
#else
    for (int i = 0; i < WIDTH; i++)
        c[i] = __builtin_fmaf (a[i], b[i], c[i]);
    return c;
#endif
}

INLINE Vec
vec_select (VecInt mask, Vec yes, Vec no)
{
    return (Vec) ((mask & (VecInt) yes) | (~mask & (VecInt) no));
}

/* Both give @b if either is not a number. */
INLINE Vec
vec_min (Vec a, Vec b)
{
#if defined(VEC_AVX2)
    return _mm256_min_ps (a, b);
#elif defined(VEC_AVX512)
    return _mm512_min_ps (a, b);
#else
    return vec_select (a < b, a, b);
#endif
}

INLINE Vec
vec_max (Vec a, Vec b)
{
#if defined(VEC_AVX2)
    return _mm256_max_ps (a, b);
#elif defined(VEC_AVX512)
    return _mm512_max_ps (a, b);
#else
    return vec_select (a > b, a, b);
#endif
}

INLINE Vec
vec_clamp (Vec v, float limit)
{
    return vec_max (vec_min (v, vec_set (limit)), vec_set (-limit));
}

INLINE Vec
vec_abs (Vec v)
{
    return (Vec) ((VecInt) v & G_MAXINT32);
}

/* Returns @magnitude, which is positive, with the sign of @sign. */
INLINE Vec
vec_with_sign (Vec magnitude, Vec sign)
{
    return (Vec) ((VecInt) magnitude | ((VecInt) sign & G_MININT32));
}

/* Rounds to the nearest integer, for magnitudes below 2^22. */
INLINE Vec
vec_round (Vec v)
{
    return (v + 0x1.8p23F) - 0x1.8p23F;
}

INLINE VecInt
vec_lane_numbers (void)
{
    static const union {
        gint32 all[DP_LANES];
        VecInt first;
    } lanes = {{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}};

    return lanes.first;
}

/* Picks lanes by constant indices; those of @b follow those of @a. */
INLINE Vec
vec_shuffle (Vec a, Vec b, VecInt index)
{
#if defined(__clang__) || WIDTH == 1
    Vec result = a;
    UNROLLED
    for (int i = 0; i < WIDTH; i++)
        result[i] = index[i] < WIDTH ? a[index[i]] : b[index[i] - WIDTH];
    return result;
#else
    return __builtin_shuffle (a, b, index);
#endif
}

/* Exchanges the lanes whose numbers differ in @bit, a constant power of 2 below WIDTH. */
INLINE Vec
vec_exchange (Vec v, int bit)
{
    return vec_shuffle (v, v, vec_lane_numbers () ^ bit);
}

INLINE void
vec_transpose (Vec rows[WIDTH])
{
    UNROLLED
    for (int stage = 0; stage < __builtin_ctz (WIDTH); stage++) {
        int bit = 1 << stage;
        VecInt lanes = vec_lane_numbers ();
        VecInt lower = (lanes & ~bit) + (((lanes & bit) != 0) & WIDTH);

        UNROLLED
        for (int i = 0; i < WIDTH; i++) {
            if (i & bit)
                continue;
            Vec a = rows[i], b = rows[i + bit];
            rows[i] = vec_shuffle (a, b, lower);
            rows[i + bit] = vec_shuffle (a, b, lower + bit);
        }
    }
}

/* Returns e^x for x up to 87, within 4 parts in a million. */
INLINE Vec
vec_exp (Vec x)
{
    Vec octaves = vec_max (x, vec_set (-87)) * 1.44269504F;
    Vec whole = vec_round (octaves);
    Vec f = octaves - whole;
    Vec power = 1 + f * (0.693124193F + f * (0.240240986F + f * (0.055906425F + f * 0.009582853F)));

    return (Vec) ((VecBits) power + ((VecBits) __builtin_convertvector(whole, VecInt) << 23));
}

/* Returns ln (a / b) for positive values, with a single division. */
INLINE Vec
vec_log_ratio (Vec a, Vec b)
{
    /* The difference of two floats' bits is nearly the logarithm of their ratio. */
    VecInt octaves = ((VecInt) a - (VecInt) b + (1 << 22)) >> 23;
    Vec near = (Vec) ((VecBits) b + ((VecBits) octaves << 23));
    Vec z = (a - near) / (a + near);
    Vec z2 = z * z;

    return __builtin_convertvector(octaves, Vec) * 0.693147181F +
           z * (2 + z2 * (0.666666667F + z2 * 0.41F));
}
