/* Converts between LLRs, which add at variable nodes, and soft bits, which multiply at checks. */
#pragma once

#include "dsp/kernels/vec.h"

#define SMALLEST_SOFT 1e-6F

INLINE Vec
soft_of_llr (Vec llr, G_GNUC_UNUSED Vec unused)
{
    Vec odds = vec_exp (-vec_abs (llr));
    Vec soft = vec_max ((1 - odds) / (1 + odds), vec_set (SMALLEST_SOFT));

    return vec_with_sign (vec_min (soft, vec_set (DP_SOFT_LIMIT)), llr);
}

INLINE Vec
llr_of_soft (Vec soft, G_GNUC_UNUSED Vec unused)
{
    soft = vec_clamp (soft, DP_SOFT_LIMIT);
    return vec_log_ratio (1 + soft, 1 - soft);
}

INLINE Vec
llr_of_quotient (Vec product, Vec factor)
{
    return llr_of_soft (product / factor, factor);
}

INLINE void
map (Vec (*function) (Vec, Vec), const float *a, const float *b, float *result, gsize n)
{
    gsize i = 0;

    for (; i + WIDTH <= n; i += WIDTH)
        vec_store (result + i, function (vec_load (a + i), vec_load (b + i)));
    if (i < n) {
        Vec last_a = vec_set (1), last_b = vec_set (1);
        memcpy (&last_a, a + i, (n - i) * sizeof (float));
        memcpy (&last_b, b + i, (n - i) * sizeof (float));
        Vec last = function (last_a, last_b);
        memcpy (result + i, &last, (n - i) * sizeof (float));
    }
}

static void
soft_from_llr (const float *llr, float *soft, gsize n)
{
    map (soft_of_llr, llr, llr, soft, n);
}

static void
llr_from_soft (const float *soft, float *llr, gsize n)
{
    map (llr_of_soft, soft, soft, llr, n);
}

static void
llr_from_quotient (const float *product, const float *factor, float *llr, gsize n)
{
    map (llr_of_quotient, product, factor, llr, n);
}
