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

/* Counts the sites that the header and its body may take, which is 0 if the header is invalid. */
static gsize
count_room (const DpFrame *frame, const DpHeader *header)
{
    if (header->version == DP_PACKED_VERSION)
        return frame->scaled ? 0 : dp_band_count (frame, (DpBand){0, DP_N_BLOCK_RANKS});
    if (header->version != DP_MARK_VERSION || dp_family_is_long (header->family) ||
        header->band >= (guint) dp_frame_count_bands (frame))
        return 0;
    return dp_band_count (frame, dp_frame_band (frame, (int) header->band));
}

gboolean
dp_body_info (const DpFrame *frame, const DpHeader *header, DpCodeInfo *info)
{
    gsize size = dp_size_of_class (header->size_class);
    return size >= DP_ENVELOPE_OVERHEAD && dp_family_info (header->family, 8 * (size + 1), info) &&
           info->n + dp_header_count_sites (frame) <= count_room (frame, header);
}

static void
spread (DpBody *body, const DpHeader *header, const DpProjection *taken, const DpKey *key)
{
    const DpFrame *frame = &taken->frame;
    gsize n = dp_code_info (body->code)->n;
    g_auto (DpStream) stream;
    dp_key_stream (key, "grid body",
                   (guint64) n << 32 | header->band << 16 | dp_frame_number (frame), &stream);

    body->band = dp_frame_band (frame, (int) header->band);
    gsize n_sites = MIN (dp_band_count (frame, body->band), LARGEST_GROUP * n + taken->n_sites);
    body->projection = dp_projection_new (frame, body->band, n_sites, n, taken, &stream);
}

static void
pack (DpBody *body, const DpHeader *header, const DpProjection *taken, const DpKey *key)
{
    gsize n = dp_code_info (body->code)->n;
    g_auto (DpStream) stream;
    dp_key_stream (key, "packed body", n, &stream);
    const DpProjection *projection = body->projection =
        dp_packed_projection_new (n, taken, &stream);

    DpPacking packing;
    dp_packing_init (&packing, &taken->frame, n, header->band);
    body->band = packing.band;
    body->noise_factors = g_new (float, n);
    for (gsize i = 0; i < n; i++)
        body->noise_factors[projection->slots[i] / 2] =
            (float) packing.noise_factors[projection->sites[i] % 64];
}

DpBody *
dp_body_new (const DpHeader *header, const DpProjection *taken, const DpKey *key)
{
    DpCodeInfo info;
    if (!dp_body_info (&taken->frame, header, &info))
        return NULL;

    DpBody *body = g_new0 (DpBody, 1);
    body->code = dp_family_code (header->family, info.k);
    body->envelope_size = dp_size_of_class (header->size_class);
    (header->version == DP_PACKED_VERSION ? pack : spread) (body, header, taken, key);
    return body;
}

void
dp_body_free (DpBody *body)
{
    if (!body)
        return;
    dp_code_free (body->code);
    dp_projection_free (body->projection);
    g_free (body->noise_factors);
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
dp_body_whiten (const DpBody *body, float *errors)
{
    for (gsize i = 0; body->noise_factors && i < body->projection->n_samples; i++)
        errors[i] /= sqrtf (body->noise_factors[i]);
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
