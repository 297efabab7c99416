/* Paints a JPEG on its coefficients, and hands other pictures to paint-pixels.c. */
#include "image/painter.h"

#include "image/paint-pixels.h"
#include "image/rounding.h"

#include <math.h>
#include <string.h>

/* Short of the promised 30%, because it is estimated from a sample and a change like the last. */
#define GROWTH 0.22
/* Under black ink the other inks show less, and are changed more, but by at most 1 over this. */
#define LEAST_PAPER 0.5F

struct DpPainter {
    DpImage *canvas;
    float dither;

    DpCoefficients *host; /* of a JPEG; NULL with a @failure if they could not be read */
    GError *failure;
    int n_painted; /* the first components: luma, or each of three colours */
    DpRounding roundings[3];
};

/* Ink levels are 255 for none. What shows is the colour times the black ink's level, and YCCK's
 * luma is that of the colours' complement. */
static void
allow_for_inks (const DpCoefficients *host, DpPlane *change)
{
    const DpComponent *black = &host->components[3];
    g_autoptr (DpPlane) gains =
        dp_plane_new (dp_count_blocks (black->width), dp_count_blocks (black->height));

    for (int row = 0; row < gains->height; row++)
        for (int column = 0; column < gains->width; column++) {
            float dc = (float) dp_component_block (black, column, row)[0] * (float) black->steps[0];
            float paper = (dc / DP_BLOCK_SIDE + 128) / 255;
            dp_plane_row (gains, row)[column] =
                (host->space == DP_SPACE_YCCK ? -1.0F : 1.0F) / CLAMP (paper, LEAST_PAPER, 1);
        }
    g_autoptr (DpPlane) smooth =
        dp_plane_resize (gains, change->width, change->height, DP_FILTER_BILINEAR);
    for (gsize i = 0; i < dp_plane_area (change); i++)
        change->data[i] *= smooth->data[i];
}

static gboolean
is_plain_luma (const DpPainter *painter)
{
    const DpComponent *first = &painter->host->components[0];
    return painter->host->space == DP_SPACE_LUMA && first->width == painter->canvas->width &&
           first->height == painter->canvas->height;
}

/* For a component of fewer samples than the picture. It is sharpened by what a decoder's
 * interpolation will take away. */
static DpPlane *
subsample (const DpPlane *change, int width, int height)
{
    DpPlane *shrunk = dp_plane_resize (change, width, height, DP_FILTER_BICUBIC);

    if (dp_plane_area (shrunk) < dp_plane_area (change)) {
        g_autoptr (DpPlane) surplus =
            dp_plane_resize (shrunk, change->width, change->height, DP_FILTER_BILINEAR);
        dp_plane_add (surplus, change, -1);
        g_autoptr (DpPlane) correction =
            dp_plane_resize (surplus, width, height, DP_FILTER_BICUBIC);
        dp_plane_add (shrunk, correction, -1);
    }
    return shrunk;
}

/* The change that component @c needs, or NULL if it is @change itself. */
static DpPlane *
adapt (const DpPainter *painter, int c, const DpPlane *change)
{
    const DpComponent *component = &painter->host->components[c];

    if (!change || is_plain_luma (painter))
        return NULL;
    DpPlane *adapted = subsample (change, component->width, component->height);
    if (painter->canvas->has_inks)
        allow_for_inks (painter->host, adapted);
    return adapted;
}

static DpPainter *
painter_new (const DpImage *canvas, const DpPlane *typical, double growth)
{
    DpPainter *painter = g_new0 (DpPainter, 1);

    painter->canvas = dp_image_ref (canvas);
    if (!canvas->jpeg) {
        painter->dither = dp_pixels_choose_dither (canvas->pixels, typical);
        return painter;
    }
    DpCoefficients *host = painter->host = dp_coefficients_read (canvas, &painter->failure);
    if (host)
        painter->n_painted = host->space == DP_SPACE_RGB || host->space == DP_SPACE_CMYK ? 3 : 1;
    for (int c = 0; c < painter->n_painted; c++) {
        g_autoptr (DpPlane) adapted = adapt (painter, c, typical);
        dp_rounding_plan (&painter->roundings[c], &host->components[c], adapted ? adapted : typical,
                          growth * 8 * (double) g_bytes_get_size (canvas->jpeg) /
                              painter->n_painted);
    }
    return painter;
}

DpPainter *
dp_painter_new (const DpImage *canvas, const DpPlane *typical)
{
    return painter_new (canvas, typical, GROWTH);
}

DpPainter *
dp_painter_new_fine (const DpImage *canvas, const DpPlane *typical)
{
    return painter_new (canvas, typical, INFINITY);
}

void
dp_painter_free (DpPainter *painter)
{
    if (!painter)
        return;
    dp_image_free (painter->canvas);
    dp_coefficients_free (painter->host);
    g_clear_error (&painter->failure);
    g_free (painter);
}

/* Paints component @c into the blocks of @painted, or decodes it into @luma. */
static void
paint_component (const DpPainter *painter, int c, const DpPlane *change, DpComponent *painted,
                 DpPlane *luma)
{
    const DpComponent *host = &painter->host->components[c];
    const DpRounding *rounding = &painter->roundings[c];

    for (int row = 0; row < dp_count_blocks (host->height); row++)
        for (int column = 0; column < dp_count_blocks (host->width); column++) {
            float spectrum[DP_BLOCK_AREA];
            DpBlock block;

            dp_block_analyse (change, column, row, spectrum);
            dp_rounding_apply (rounding, dp_component_block (host, column, row), spectrum,
                               painted ? dp_component_block (painted, column, row) : block);
            if (!painted)
                dp_block_render (block, rounding->steps, luma, column, row);
        }
}

static DpImage *
paint_jpeg (const DpPainter *painter, const DpPlane *change, GError **error)
{
    DpCoefficients painted = *painter->host;
    DpImage *image = NULL;
    int n_done = 0;

    for (; n_done < painter->n_painted; n_done++) {
        DpComponent *component = &painted.components[n_done];
        g_autoptr (DpPlane) adapted = adapt (painter, n_done, change);

        component->blocks =
            g_try_new0 (DpBlock, (gsize) component->blocks_wide * component->blocks_high);
        if (!component->blocks)
            break;
        memcpy (component->steps, painter->roundings[n_done].steps, sizeof component->steps);
        paint_component (painter, n_done, adapted ? adapted : change, component, NULL);
    }
    if (n_done == painter->n_painted)
        image = dp_coefficients_write (&painted, painter->canvas, error);
    else
        g_set_error_literal (error, DP_ERROR, DP_ERROR_LIMIT,
                             "not enough memory to paint the JPEG");
    for (int c = 0; c < n_done; c++)
        g_free (painted.components[c].blocks);
    return image;
}

DpImage *
dp_painter_paint (const DpPainter *painter, const DpPlane *change, GError **error)
{
    const DpImage *canvas = painter->canvas;

    if (painter->failure) {
        g_propagate_error (error, g_error_copy (painter->failure));
        return NULL;
    }
    if (painter->host)
        return paint_jpeg (painter, change, error);
    return dp_image_new_from_raster (
        dp_pixels_paint (canvas->pixels, change, painter->dither, error), canvas);
}

DpPlane *
dp_painter_preview (const DpPainter *painter, const DpPlane *change)
{
    const DpImage *canvas = painter->canvas;

    if (!canvas->jpeg)
        return dp_pixels_preview (canvas->pixels, change, painter->dither);
    if (painter->host && is_plain_luma (painter)) {
        DpPlane *luma = dp_plane_new (canvas->width, canvas->height);
        paint_component (painter, 0, change, NULL, luma);
        return luma;
    }
    /* A failure here is left for the painting itself to report. */
    g_autoptr (DpImage) painted = dp_painter_paint (painter, change, NULL);
    return dp_image_luma (painted ? painted : canvas);
}
