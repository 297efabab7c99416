#include "mark/grid/projection.h"

#include <math.h>
#include <string.h>

/* Draws one site from each of @n nearly equal stretches of the band. */
static DpSite *
draw_sites (const DpFrame *frame, DpBand band, gsize n, DpStream *stream)
{
    gsize count = dp_band_count (frame, band);
    DpSite *sites = g_new (DpSite, n);
    for (guint64 i = 0, start = 0; i < n; i++) {
        guint64 end = n == count ? i + 1 : (i + 1) * count / n;
        sites[i] = start + (n == count ? 0 : dp_stream_below (stream, end - start));
        start = end;
    }
    dp_band_locate (frame, band, sites, n);
    return sites;
}

static gsize
drop_taken (DpSite *sites, gsize n, const DpProjection *taken)
{
    gsize kept = 0;
    for (gsize i = 0, j = 0; i < n; i++) {
        while (j < taken->n_sites && taken->sites[j] < sites[i])
            j++;
        if (j == taken->n_sites || taken->sites[j] != sites[i])
            sites[kept++] = sites[i];
    }
    return kept;
}

DpProjection *
dp_projection_new (const DpFrame *frame, DpBand band, gsize n_sites, gsize n_samples,
                   const DpProjection *taken, DpStream *stream)
{
    DpSite *sites = draw_sites (frame, band, n_sites, stream);
    if (taken)
        n_sites = drop_taken (sites, n_sites, taken);
    return dp_projection_deal (frame, sites, n_sites, n_samples, stream);
}

DpProjection *
dp_projection_deal (const DpFrame *frame, DpSite *sites, gsize n_sites, gsize n_samples,
                    DpStream *stream)
{
    g_assert (n_sites >= n_samples);

    guint32 *slots = g_new (guint32, n_sites);
    for (gsize i = 0, sample = 0; i < n_sites;
         i++, sample = sample + 1 < n_samples ? sample + 1 : 0)
        slots[i] = 2 * sample;
    dp_stream_shuffle (stream, slots, n_sites);
    for (gsize i = 0, signs = 0; i < n_sites; i++, signs >>= 1) {
        if (i % 32 == 0)
            signs = dp_stream_word (stream);
        slots[i] |= signs & 1;
    }

    float *dither = g_new (float, n_samples);
    for (gsize i = 0; i < n_samples; i++)
        dither[i] = dp_stream_uniform (stream);

    DpProjection *projection = g_new (DpProjection, 1);
    *projection = (DpProjection){*frame, n_samples, n_sites, sites, slots, dither};
    return projection;
}

void
dp_projection_free (DpProjection *projection)
{
    if (!projection)
        return;
    g_free (projection->sites);
    g_free (projection->slots);
    g_free (projection->dither);
    g_free (projection);
}

/* Divides each sample by the root of its group's size. The first groups have one site more than the
 * rest. */
static void
normalise (const DpProjection *projection, const float *samples, float *result)
{
    gsize n = projection->n_samples, size = projection->n_sites / n;
    gsize n_larger = projection->n_sites % n;
    float larger = 1 / sqrtf ((float) size + 1), smaller = 1 / sqrtf ((float) size);
    for (gsize i = 0; i < n; i++)
        result[i] = samples[i] * (i < n_larger ? larger : smaller);
}

static inline float
sign_of (guint32 slot)
{
    return 1 - 2 * (float) (slot & 1);
}

float *
dp_projection_gather (const DpProjection *projection, DpView view)
{
    float *values = g_new (float, projection->n_sites);
    dp_sites_read (&projection->frame, view, projection->sites, projection->n_sites, values);
    return values;
}

void
dp_projection_sum (const DpProjection *projection, const float *values, float *samples)
{
    memset (samples, 0, projection->n_samples * sizeof *samples);
    for (gsize i = 0; i < projection->n_sites; i++)
        samples[projection->slots[i] / 2] += sign_of (projection->slots[i]) * values[i];
    normalise (projection, samples, samples);
}

void
dp_projection_read (const DpProjection *projection, DpView view, float *samples)
{
    g_autofree float *values = dp_projection_gather (projection, view);
    dp_projection_sum (projection, values, samples);
}

void
dp_projection_add (const DpProjection *projection, const float *samples, DpPlane *plane,
                   DpOrientation orientation)
{
    g_autofree float *shares = g_new (float, projection->n_samples);
    g_autofree float *values = g_new (float, projection->n_sites);
    normalise (projection, samples, shares);
    for (gsize i = 0; i < projection->n_sites; i++)
        values[i] = sign_of (projection->slots[i]) * shares[projection->slots[i] / 2];
    dp_sites_add (&projection->frame, plane, orientation, projection->sites, projection->n_sites,
                  values);
}
