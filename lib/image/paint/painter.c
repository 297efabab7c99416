/* Paints a JPEG on its coefficients, and hands other pictures to pixels.c. */
#include "image/paint/painter.h"

#include "base/parallel.h"
#include "image/paint/pixels.h"
#include "image/paint/rounding.h"

#include <math.h>
#include <string.h>

/* A file may grow by 30%. This aims lower, because growth is only estimated from a sample. */
#define GROWTH 0.22
#define COLOUR_GROWTH 0.04
/* Under black ink the other inks show less, so they are changed more, but at most twice as much. */
#define LEAST_PAPER 0.5F

/* A thread is worth starting for this many pixels, and is given this many bands at a time. */
#define PIXELS_PER_WORKER 1000000
#define BANDS_PER_WORKER 16
#define MOST_WORKERS 8

G_STATIC_ASSERT (DP_BAND_ROWS == DP_BLOCK_SIDE);

struct DpPainter {
    DpImage *canvas;
    float dither;
    guint n_workers;
    const DpPlane *cb;

    DpCoefficients *host; /* A JPEG's are here, unless @failure says why they are not. */
    GError *failure;
    gboolean is_borrowed; /* Those two belong to a base. */
    int n_painted;        /* This many components are painted: luma, or three colours. */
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

/* Shrinks @change for a subsampled component, and sharpens it by what a decoder's interpolation
 * will take away. */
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

/* A stroke is a change, fitted to the size and meaning of one component. */
typedef struct {
    DpPlane *adapted;                  /* NULL for plain luma */
    DpResizer *bands[MOST_WORKERS];    /* one for each worker; NULL if there is no change */
    DpResizer *cb_bands[MOST_WORKERS]; /* only for pixels */
} Stroke;

static Stroke
stroke_new (const DpPainter *painter, int c, const DpPlane *change)
{
    int width = painter->canvas->width, height = painter->canvas->height;
    Stroke stroke = {0};

    if (painter->host && c >= painter->n_painted) {
        width = painter->host->components[c].width;
        height = painter->host->components[c].height;
    } else if (change && painter->host && !is_plain_luma (painter)) {
        g_autoptr (DpPlane) whole = dp_plane_resize (change, width, height, DP_FILTER_LANCZOS);
        width = painter->host->components[c].width;
        height = painter->host->components[c].height;
        change = stroke.adapted = subsample (whole, width, height);
        if (painter->canvas->has_inks)
            allow_for_inks (painter->host, stroke.adapted);
    }
    for (guint i = 0; change && i < painter->n_workers; i++)
        stroke.bands[i] = dp_resizer_new (change, width, height, DP_FILTER_LANCZOS);
    for (guint i = 0; painter->cb && !painter->host && i < painter->n_workers; i++)
        stroke.cb_bands[i] = dp_resizer_new (painter->cb, width, height, DP_FILTER_BICUBIC);
    return stroke;
}

static void
stroke_clear (Stroke *stroke)
{
    for (int i = 0; i < MOST_WORKERS; i++) {
        dp_resizer_free (stroke->bands[i]);
        dp_resizer_free (stroke->cb_bands[i]);
    }
    dp_plane_free (stroke->adapted);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Stroke, stroke_clear)

DpPainter *
dp_painter_new_base (const DpImage *canvas)
{
    DpPainter *painter = g_new0 (DpPainter, 1);

    painter->canvas = dp_image_ref (canvas);
    painter->n_workers = 1;
    DpCoefficients *host = painter->host =
        canvas->jpeg ? dp_coefficients_read (canvas, 0, &painter->failure) : NULL;
    if (host)
        painter->n_painted = host->space == DP_SPACE_RGB || host->space == DP_SPACE_CMYK ? 3 : 1;
    return painter;
}

static void
plan_component (DpPainter *painter, int c, const DpPlane *typical, double growth)
{
    g_auto (Stroke) stroke = stroke_new (painter, c, typical);
    dp_rounding_plan (&painter->roundings[c], &painter->host->components[c], stroke.bands[0],
                      growth * 8 * (double) g_bytes_get_size (painter->canvas->jpeg));
}

static DpPainter *
plan_rounding (DpPainter *painter, const DpPlane *typical, double growth)
{
    const DpImage *canvas = painter->canvas;

    if (!canvas->jpeg)
        painter->dither = dp_pixels_choose_dither (canvas->pixels, typical);
    for (int c = 0; c < painter->n_painted; c++)
        plan_component (painter, c, typical, growth / painter->n_painted);
    return painter;
}

DpPainter *
dp_painter_new (const DpImage *canvas, const DpPlane *typical)
{
    return plan_rounding (dp_painter_new_base (canvas), typical, GROWTH);
}

DpPainter *
dp_painter_new_fine (const DpImage *canvas, const DpPlane *typical)
{
    return plan_rounding (dp_painter_new_base (canvas), typical, INFINITY);
}

DpPainter *
dp_painter_new_from_base (const DpPainter *base, const DpPlane *typical, gboolean fine,
                          guint n_threads)
{
    DpPainter *painter = g_memdup2 (base, sizeof *base);

    dp_image_ref (painter->canvas);
    painter->is_borrowed = TRUE;
    plan_rounding (painter, typical, fine ? INFINITY : GROWTH);
    gsize n_shares = (gsize) painter->canvas->width * painter->canvas->height / PIXELS_PER_WORKER;
    painter->n_workers = dp_count_workers (CLAMP (n_shares, 1, MOST_WORKERS), n_threads);
    return painter;
}

void
dp_painter_free (DpPainter *painter)
{
    if (!painter)
        return;
    dp_image_free (painter->canvas);
    if (!painter->is_borrowed) {
        dp_coefficients_free (painter->host);
        g_clear_error (&painter->failure);
    }
    g_free (painter);
}

gboolean
dp_painter_takes_colour (const DpPainter *painter)
{
    const DpCoefficients *host = painter->host;
    if (painter->canvas->jpeg)
        return host && host->space == DP_SPACE_LUMA && host->n_components == 3;
    return dp_raster_n_colours (painter->canvas->pixels) == 3;
}

void
dp_painter_set_colour (DpPainter *painter, const DpPlane *cb)
{
    painter->cb = dp_painter_takes_colour (painter) ? cb : NULL;
    if (painter->cb && painter->host)
        plan_component (painter, 1, cb, COLOUR_GROWTH);
}

/* Paints a row of blocks of component @c: into @painted, or else decoded into a band of @luma. */
static void
paint_blocks (const DpPainter *painter, int c, int row, const DpPlane *change, DpBlock *painted,
              DpPlane *luma)
{
    const DpComponent *host = &painter->host->components[c];
    const DpRounding *rounding = &painter->roundings[c];

    for (int column = 0; column < dp_count_blocks (host->width); column++) {
        float spectrum[DP_BLOCK_AREA];
        DpBlock block;

        dp_block_analyse (change, column, 0, spectrum);
        dp_rounding_apply (rounding, dp_component_block (host, column, row), spectrum,
                           painted ? painted[column] : block);
        if (!painted)
            dp_block_render (block, rounding->steps, luma, column, 0);
    }
}

/* Bands to be painted, and the one place of three that they go to. */
typedef struct {
    const DpPainter *painter;
    const Stroke *stroke;
    int component;
    int top, n_rows;
    DpComponent *blocks;
    const DpRaster *pixels;
    DpPlane *luma; /* holds the rows from @top on */
} Painting;

static void
paint_share (gsize worker, gpointer data)
{
    const Painting *work = data;
    const DpPainter *painter = work->painter;
    gsize n_bands = dp_count_blocks (work->n_rows), n_workers = painter->n_workers;

    for (gsize i = worker * n_bands / n_workers; i < (worker + 1) * n_bands / n_workers; i++) {
        int offset = (int) i * DP_BAND_ROWS, top = work->top + offset;
        const DpPlane *change = dp_resizer_band (work->stroke->bands[worker], top);
        DpResizer *cb = work->stroke->cb_bands[worker];
        DpPlane band = {0}, *luma = work->luma ? &band : NULL;
        if (luma)
            band = (DpPlane){work->luma->width, MIN (DP_BAND_ROWS, work->n_rows - offset),
                             dp_plane_row (work->luma, offset)};
        if (painter->host)
            paint_blocks (painter, work->component, top / DP_BLOCK_SIDE, change,
                          luma ? NULL : work->blocks->blocks + i * work->blocks->blocks_wide, luma);
        else
            dp_pixels_paint (painter->canvas->pixels, top, change,
                             cb ? dp_resizer_band (cb, top) : NULL, painter->dither, work->pixels,
                             luma);
    }
}

static void
paint_bands (Painting work)
{
    dp_parallel_for (work.painter->n_workers, work.painter->n_workers, paint_share, &work);
}

/* Gives @painted blocks of its own. Returns FALSE if there is no memory for them. */
static gboolean
paint_component (const DpPainter *painter, int c, const DpPlane *change, DpComponent *painted)
{
    g_auto (Stroke) stroke = stroke_new (painter, c, change);

    if (!dp_component_allocate (painted))
        return FALSE;
    memcpy (painted->steps, painter->roundings[c].steps, sizeof painted->steps);
    paint_bands ((Painting){painter, &stroke, c, 0, painted->height, .blocks = painted});
    return TRUE;
}

static DpImage *
paint_jpeg (const DpPainter *painter, const DpPlane *change, GError **error)
{
    DpCoefficients painted = *painter->host;
    DpImage *image = NULL;
    int n_done = 0, count = painter->n_painted + (painter->cb != NULL);

    while (n_done < count &&
           paint_component (painter, n_done, n_done < painter->n_painted ? change : painter->cb,
                            &painted.components[n_done]))
        n_done++;
    if (n_done == count)
        image = dp_coefficients_write (&painted, painter->canvas, error);
    else
        g_set_error_literal (error, DP_ERROR, DP_ERROR_LIMIT,
                             "not enough memory to paint the JPEG");
    for (int c = 0; c < n_done; c++)
        g_free (painted.components[c].blocks);
    return image;
}

static DpImage *
paint_pixels (const DpPainter *painter, const DpPlane *change, GError **error)
{
    const DpRaster *canvas = painter->canvas->pixels;
    g_auto (Stroke) stroke = stroke_new (painter, 0, change);
    DpRaster *painted = dp_raster_copy (canvas, error);

    if (painted)
        paint_bands ((Painting){painter, &stroke, .n_rows = canvas->height, .pixels = painted});
    return dp_image_new_from_raster (painted, painter->canvas);
}

DpImage *
dp_painter_paint (const DpPainter *painter, const DpPlane *change, GError **error)
{
    if (painter->failure) {
        g_propagate_error (error, g_error_copy (painter->failure));
        return NULL;
    }
    return (painter->host ? paint_jpeg : paint_pixels) (painter, change, error);
}

typedef struct {
    const DpPainter *painter;
    Stroke stroke;
    DpImage *painted; /* set for a JPEG whose luma only a decoder can work out */
    DpPlane *ahead;   /* With several workers, this many rows are painted at a time. */
    DpPlane *canvas_row;
    double squares;
} Measurement;

static void
take_painted_band (Measurement *measurement, int top, DpPlane *band)
{
    const DpPainter *painter = measurement->painter;
    DpPlane *rows = measurement->ahead ? measurement->ahead : band;
    int offset = measurement->ahead ? top % rows->height : 0;

    if (offset == 0)
        paint_bands ((Painting){painter, &measurement->stroke, 0, top,
                                MIN (rows->height, painter->canvas->height - top), .luma = rows});
    if (rows != band)
        memcpy (band->data, dp_plane_row (rows, offset), dp_plane_area (band) * sizeof (float));
}

static void
make_difference (int top, DpPlane *band, gpointer data)
{
    Measurement *measurement = data;
    const DpPainter *painter = measurement->painter;

    if (measurement->painted)
        dp_image_fill_luma (measurement->painted, top, band);
    else
        take_painted_band (measurement, top, band);
    for (int y = 0; y < band->height; y++) {
        DpPlane row = {band->width, 1, dp_plane_row (band, y)};
        dp_image_fill_luma (painter->canvas, top + y, measurement->canvas_row);
        dp_plane_add (&row, measurement->canvas_row, -1);
        measurement->squares += dp_dot (row.data, row.data, row.width);
    }
}

DpPlane *
dp_painter_measure (const DpPainter *painter, const DpPlane *change, int width, int height,
                    double *mse)
{
    const DpImage *canvas = painter->canvas;
    gboolean by_bands = !canvas->jpeg || (painter->host && is_plain_luma (painter));
    g_auto (Stroke) stroke = stroke_new (painter, 0, by_bands ? change : NULL);
    g_autoptr (DpImage) painted = by_bands ? NULL : dp_painter_paint (painter, change, NULL);
    g_autoptr (DpPlane) canvas_row = dp_plane_new (canvas->width, 1);
    int n_ahead = (int) painter->n_workers * BANDS_PER_WORKER * DP_BAND_ROWS;
    g_autoptr (DpPlane) ahead =
        painter->n_workers > 1 ? dp_plane_new (canvas->width, MIN (n_ahead, canvas->height)) : NULL;

    /* A failure measures as no change, and painting reports it later. */
    if (!by_bands && !painted)
        painted = dp_image_ref (canvas);
    Measurement measurement = {painter, stroke, painted, ahead, canvas_row, 0};
    DpBands difference = {canvas->width, canvas->height, make_difference, &measurement, NULL};
    DpPlane *resized = dp_bands_resize (&difference, width, height, DP_FILTER_LANCZOS);

    *mse = measurement.squares / canvas->width / canvas->height;
    return resized;
}
