/* Plain loops, compiled once more for wider vector units and chosen when the library loads. */
#pragma once

#include <glib.h>

/* The clones leave out fused multiply-add, so all of them give the same results. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#define DP_CLONED __attribute__ ((target_clones ("avx2", "default")))
#else
#define DP_CLONED
#endif

/* Use this for the helpers of a cloned function, and for bodies that constants specialise. */
#define DP_INLINE static inline __attribute__ ((always_inline))

/* Rounds and clips in a form that vectorises. */
DP_INLINE guint8
dp_round_to_byte (float value)
{
    int level = (int) (value + 0.5F);
    level = MAX (level, 0);
    return (guint8) MIN (level, 255);
}

DP_INLINE void
dp_round_to_bytes (const float *values, gsize count, guint8 *bytes)
{
#pragma omp simd
    for (gsize i = 0; i < count; i++)
        bytes[i] = dp_round_to_byte (values[i]);
}
