#include "code/tcq/codebooks.h"

struct DpCodebooks {
    const DpTcq *tcq;
    float shifts[4];
    gboolean has_four;
};

DpCodebooks *
dp_codebooks_new (const DpTcq *tcq, float shift, const float more_shifts[2])
{
    DpCodebooks *books = g_new (DpCodebooks, 1);

    *books = (DpCodebooks){.tcq = tcq, .shifts = {0, shift, more_shifts[0], more_shifts[1]}};
    books->has_four = dp_checks_per_sample (more_shifts) == 2;
    return books;
}

void
dp_codebooks_free (DpCodebooks *books)
{
    g_free (books);
}

float
dp_codebooks_shift (const DpCodebooks *books, const guint8 *coded, gsize sample)
{
    return books
        ->shifts[books->has_four ? coded[2 * sample] + 2 * coded[2 * sample + 1] : coded[sample]];
}

void
dp_codebooks_quantize (const DpCodebooks *books, gsize n, const guint8 *coded, const float *target,
                       const float *weights, float *point)
{
    if (!books->has_four) {
        dp_tcq_quantize (books->tcq, n, coded, books->shifts[1], target, weights, point);
        return;
    }
    g_autofree float *unshifted = g_new (float, n);
    for (gsize i = 0; i < n; i++)
        unshifted[i] = target[i] - dp_codebooks_shift (books, coded, i);
    dp_tcq_quantize (books->tcq, n, NULL, 0, unshifted, weights, point);
    for (gsize i = 0; i < n; i++)
        point[i] += dp_codebooks_shift (books, coded, i);
}

DpDetector *
dp_codebooks_detector_new (const DpCodebooks *books, gsize n, const float *received,
                           const DpDecodeSettings *settings)
{
    return dp_tcq_detector_new_full (books->tcq, books->shifts, n, received, settings);
}
