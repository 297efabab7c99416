#include "mark/grid/body.h"

#include "mark/envelope.h"
#include "mark/key.h"

#include <math.h>

#define LARGEST_GROUP 32

double
dp_step_of_number (int number)
{
    return exp2 ((double) number / DP_STEPS_PER_OCTAVE) / 4;
}

int
dp_number_of_step (double step)
{
    double number = round (DP_STEPS_PER_OCTAVE * log2 (4 * step));
    return (int) CLAMP (number, 0, DP_N_STEPS - 1);
}

gboolean
dp_body_info (const DpFrame *frame, const DpHeader *header, DpCodeInfo *info)
{
    gsize size = dp_size_of_class (header->size_class);
    return size >= DP_ENVELOPE_OVERHEAD && header->family < DP_N_FAMILIES &&
           header->band < (guint) dp_frame_count_bands (frame) &&
           dp_family_info (header->family, 8 * (size + 1), info) &&
           info->n + dp_header_count_sites (frame) <=
               dp_band_count (frame, dp_frame_band (frame, (int) header->band));
}

DpBody *
dp_body_new (const DpHeader *header, const DpProjection *taken, const DpKey *key)
{
    const DpFrame *frame = &taken->frame;
    DpCodeInfo info;
    if (!dp_body_info (frame, header, &info))
        return NULL;

    DpBand band = dp_frame_band (frame, (int) header->band);
    gsize n_sites = MIN (dp_band_count (frame, band), LARGEST_GROUP * info.n + taken->n_sites);
    g_auto (DpStream) stream;
    dp_key_stream (key, "grid body",
                   (guint64) info.n << 32 | header->band << 16 | dp_frame_number (frame), &stream);

    DpBody *body = g_new (DpBody, 1);
    body->code = dp_family_code (header->family, info.k);
    body->projection = dp_projection_new (frame, band, n_sites, info.n, taken, &stream);
    body->envelope_size = dp_size_of_class (header->size_class);
    return body;
}

void
dp_body_free (DpBody *body)
{
    if (!body)
        return;
    dp_code_free (body->code);
    dp_projection_free (body->projection);
    g_free (body);
}

double
dp_body_unit (const DpBody *body, const DpHeader *header)
{
    return 8 / (dp_step_ratios[header->ratio] * dp_code_info (body->code)->period);
}

void
dp_body_to_code (const DpBody *body, const float *samples, double unit, float *target)
{
    float scale = (float) (1 / unit), period = dp_code_info (body->code)->period;
    const float *dither = body->projection->dither;
#pragma omp simd
    for (gsize i = 0; i < body->projection->n_samples; i++)
        target[i] = scale * samples[i] - period * dither[i];
}

void
dp_body_put_step (const DpBody *body, guint8 *bits, int number)
{
    for (int i = 0; i < 8; i++)
        bits[8 * body->envelope_size + i] = number >> (7 - i) & 1;
}

int
dp_body_get_step (const DpBody *body, const guint8 *bits)
{
    int number = 0;
    for (int i = 0; i < 8; i++)
        number = 2 * number + bits[8 * body->envelope_size + i];
    return number;
}
