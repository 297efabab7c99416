#include "image/paint/pixels.h"

#include "dsp/clones.h"

#include <math.h>
#include <string.h>

/* The thresholds follow Roberts's R2 sequence, in units of 2^-32. Its rounding error lies at high
 * frequencies, where neither the eye nor a reader looks. */
#define THRESHOLD_STEP_X 0xC13FA9A9U
#define THRESHOLD_STEP_Y 0x91E10DA5U
#define LEAST_DITHER 0.3

/* When one channel clips, the others make up for it by at most this multiple of the change. More
 * would tint the colour. */
#define MAX_EXTRA 1.5F
/* A translucent pixel shows less of a change, so it is changed more, but at most twice as much. */
#define LEAST_OPACITY 0.5F

static const float weights[3] = {DP_LUMA_RED, DP_LUMA_GREEN, DP_LUMA_BLUE};

/* Spread thresholds double the rounding noise, and a change of a level or more needs none. */
float
dp_pixels_choose_dither (const DpRaster *canvas, const DpPlane *typical)
{
    if (!typical)
        return 1;
    gsize area = dp_plane_area (typical);
    double power = dp_dot (typical->data, typical->data, area);
    double rms_steps = sqrt (power / (double) area) * dp_sample_max (canvas->depth) / 255;
    return (float) CLAMP (1.7 - 1.4 * rms_steps, LEAST_DITHER, 1);
}

DP_CLONED static void
round_row (const float *change, int width, int y, float scale, float dither, int *steps)
{
#pragma omp simd
    for (int x = 0; x < width; x++) {
        guint32 phase = (guint32) x * THRESHOLD_STEP_X + (guint32) y * THRESHOLD_STEP_Y;
        float value = change[x] * scale + 0.5F + (float) (gint32) phase * (dither * 0x1p-32F);
        int whole = (int) value;
        steps[x] = whole - ((float) whole > value);
    }
}

/* Makes up in the other channels for what clipping took from the @step. */
static void
spill (int *colour, const int *before, int step, int max)
{
    float missing = (float) step, room = 0;
    int end = step > 0 ? max : 0;

    for (int c = 0; c < 3; c++) {
        colour[c] = CLAMP (colour[c], 0, max);
        missing -= weights[c] * (float) (colour[c] - before[c]);
        room += colour[c] != end ? weights[c] : 0;
    }
    if (room == 0)
        return;
    int extra = (int) (MIN (fabsf (missing) / room + 0.5F, MAX_EXTRA * (float) ABS (step)));
    for (int c = 0; c < 3; c++)
        colour[c] = CLAMP (colour[c] + (step > 0 ? extra : -extra), 0, max);
}

DP_INLINE void
add_steps (const guint8 *in, const int *steps, gsize width, int n_channels, int depth, guint8 *out)
{
    int max = dp_sample_max (depth);

    for (gsize x = 0, at = 0; x < width; x++, at += n_channels) {
        int step = steps[x];
        if (n_channels < 3) {
            dp_sample_set (out, at, depth, CLAMP (dp_sample_get (in, at, depth) + step, 0, max));
            continue;
        }
        int red = dp_sample_get (in, at, depth) + step;
        int green = dp_sample_get (in, at + 1, depth) + step;
        int blue = dp_sample_get (in, at + 2, depth) + step;
        if (G_UNLIKELY ((red | green | blue) & ~max)) {
            int colour[3] = {red, green, blue};
            spill (colour, (int[]){red - step, green - step, blue - step}, step, max);
            red = colour[0];
            green = colour[1];
            blue = colour[2];
        }
        dp_sample_set (out, at, depth, red);
        dp_sample_set (out, at + 1, depth, green);
        dp_sample_set (out, at + 2, depth, blue);
    }
}

static const float *
through_alpha (const DpRaster *canvas, const guint8 *in, const float *change, float *wanted)
{
    for (gsize x = 0; x < (gsize) canvas->width; x++) {
        float opacity = dp_raster_opacity (canvas, in, x);
        wanted[x] = opacity > 0 ? change[x] / MAX (opacity, LEAST_OPACITY) : 0;
    }
    return wanted;
}

/* Moves blue by whole steps, and green against it by as many as keep the luma, which @leftover
 * evens out along the row. A pixel that would clip, or is clear, is left alone. */
static void
add_blue (const DpRaster *canvas, const int *steps, guint8 *row)
{
    int depth = canvas->depth, max = dp_sample_max (depth);
    float leftover = 0;

    for (gsize x = 0, at = 0; x < (gsize) canvas->width; x++, at += canvas->n_channels) {
        float against = leftover + (float) steps[x] * (DP_LUMA_BLUE / DP_LUMA_GREEN);
        int whole = (int) (against + copysignf (0.5F, against));
        int green = dp_sample_get (row, at + 1, depth) - whole;
        int blue = dp_sample_get (row, at + 2, depth) + steps[x];
        if ((green | blue) & ~max ||
            (dp_raster_has_alpha (canvas) && dp_raster_opacity (canvas, row, x) == 0))
            continue;
        leftover = against - (float) whole;
        dp_sample_set (row, at + 1, depth, green);
        dp_sample_set (row, at + 2, depth, blue);
    }
}

/* What it takes to paint rows. */
typedef struct {
    const DpRaster *canvas;
    float dither;
    float *wanted;
    int *steps;
} Brush;

static void
paint_row (const Brush *brush, int y, const float *change, const float *cb, guint8 *out)
{
    const DpRaster *canvas = brush->canvas;
    const guint8 *in = dp_raster_row (canvas, y);
    gsize pixel_bytes = canvas->stride / canvas->width;
    float scale = (float) dp_sample_max (canvas->depth) / 255;

    if (dp_raster_has_alpha (canvas)) {
        change = through_alpha (canvas, in, change, brush->wanted);
        memcpy (out, in, canvas->stride);
    }
    round_row (change, canvas->width, y, scale, brush->dither * 0.999F, brush->steps);
    if (canvas->depth == 8 && canvas->n_channels == 3)
        add_steps (in, brush->steps, canvas->width, 3, 8, out);
    else
        add_steps (in, brush->steps, canvas->width, canvas->n_channels, canvas->depth, out);
    if (cb) {
        round_row (cb, canvas->width, y, scale * DP_BLUE_PER_CB, (float) LEAST_DITHER,
                   brush->steps);
        add_blue (canvas, brush->steps, out);
    }

    /* A pixel that landed on the colour key would turn clear. */
    for (int x = 0; canvas->has_key && x < canvas->width; x++)
        if (dp_raster_hits_key (canvas, out, x))
            memcpy (out + x * pixel_bytes, in + x * pixel_bytes, pixel_bytes);
}

void
dp_pixels_paint (const DpRaster *canvas, int top, const DpPlane *change, const DpPlane *cb,
                 float dither, const DpRaster *painted, DpPlane *luma)
{
    g_autofree float *wanted = g_new (float, canvas->width);
    g_autofree int *steps = g_new (int, canvas->width);
    g_autofree guint8 *spare_row = painted ? NULL : g_malloc (canvas->stride);
    Brush brush = {canvas, dither, wanted, steps};

    for (int y = 0; y < change->height; y++) {
        guint8 *row = painted ? dp_raster_row (painted, top + y) : spare_row;
        paint_row (&brush, top + y, dp_plane_row (change, y), cb ? dp_plane_row (cb, y) : NULL,
                   row);
        if (luma)
            dp_raster_row_luma (canvas, row, dp_plane_row (luma, y));
    }
}
