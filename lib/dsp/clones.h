/* Plain loops, compiled again for wider vector units and chosen when the library loads. */
#pragma once

#include <glib.h>

/* The clones leave out fused multiply-add, so all of them give the same results. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#if __GNUC__ >= 12
#define DP_CLONED __attribute__ ((target_clones ("arch=x86-64-v4", "avx2", "default")))
#else
#define DP_CLONED __attribute__ ((target_clones ("avx2", "default")))
#endif
#else
#define DP_CLONED
#endif

/* Use this for the helpers of a cloned function, and for bodies that constants specialise. */
#define DP_INLINE static inline __attribute__ ((always_inline))

typedef float DpOctet __attribute__ ((vector_size (8 * sizeof (float)), aligned (4), may_alias));

/* Converts eight bytes. Written out like this it takes two instructions, where a loop takes five.
 */
DP_INLINE void
dp_widen_bytes (const guint8 *bytes, DpOctet *values)
{
    typedef guint8 Bytes __attribute__ ((vector_size (8), aligned (1), may_alias));
    typedef gint32 Integers __attribute__ ((vector_size (8 * sizeof (gint32))));
    Bytes b = *(const Bytes *) bytes;
    Integers wide = {b[0], b[1], b[2], b[3], b[4], b[5], b[6], b[7]};
    *values = __builtin_convertvector(wide, DpOctet);
}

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
