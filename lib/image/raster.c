#include "image/raster.h"

#include "base/memory.h"
#include "dsp/clones.h"
#include "image/errors.h"

#include <string.h>

DpRaster *
dp_raster_new (int width, int height, int n_channels, int depth, GError **error)
{
    gsize stride = (gsize) width * n_channels * (depth / 8);
    guint64 bytes = (guint64) stride * height + DP_RASTER_SLACK;
    guint8 *data = bytes < G_MAXSSIZE ? g_try_malloc0 ((gsize) bytes) : NULL;

    if (!data)
        return dp_image_error (error, DP_ERROR_LIMIT,
                               "not enough memory for %dx%d pixels: they take %" G_GUINT64_FORMAT
                               " MB",
                               width, height, bytes / 1000000 + 1);
    DpRaster *raster = g_atomic_rc_box_new (DpRaster);
    *raster =
        (DpRaster){width, height, n_channels, depth, stride, dp_memory_advise (data, (gsize) bytes),
                   FALSE, {0}};
    return raster;
}

DpRaster *
dp_raster_copy (const DpRaster *raster, GError **error)
{
    DpRaster *copy =
        dp_raster_new (raster->width, raster->height, raster->n_channels, raster->depth, error);

    if (copy) {
        memcpy (copy->data, raster->data, raster->stride * raster->height);
        copy->has_key = raster->has_key;
        memcpy (copy->key, raster->key, sizeof copy->key);
    }
    return copy;
}

DpRaster *
dp_raster_ref (const DpRaster *raster)
{
    return g_atomic_rc_box_acquire ((DpRaster *) raster);
}

static void
raster_clear (gpointer raster)
{
    g_free (((DpRaster *) raster)->data);
}

void
dp_raster_unref (DpRaster *raster)
{
    if (raster)
        g_atomic_rc_box_release_full (raster, raster_clear);
}

DP_INLINE float
level (const guint8 *row, gsize index, int depth)
{
    return (float) dp_sample_get (row, index, depth) * (depth == 8 ? 1 : 1.0F / 257);
}

/* The sum is taken relative to green, so that a grey pixel's luma is exactly its level. */
DP_INLINE float
pixel_luma (const guint8 *row, gsize first, int n_channels, int depth)
{
    if (n_channels < 3)
        return level (row, first, depth);
    float green = level (row, first + 1, depth);
    return green + DP_LUMA_RED * (level (row, first, depth) - green) +
           DP_LUMA_BLUE * (level (row, first + 2, depth) - green);
}

DP_INLINE void
row_luma (const guint8 *row, gsize width, int n_channels, int depth, float *luma)
{
#pragma omp simd
    for (gsize x = 0; x < width; x++) {
        float value = pixel_luma (row, x * n_channels, n_channels, depth);
        if (n_channels % 2 == 0)
            value += (255 - value) * (1 - level (row, (x + 1) * n_channels - 1, depth) / 255);
        luma[x] = value;
    }
}

#ifdef __wasm_simd128__
#include <wasm_simd128.h>

typedef float Quad __attribute__ ((vector_size (16)));

/* Returns channel @c of four RGB pixels. A swizzle gives zero for the indices of 255. */
DP_INLINE Quad
channel (v128_t bytes, int c)
{
    v128_t picks = wasm_i32x4_make (~255 | c, ~255 | (c + 3), ~255 | (c + 6), ~255 | (c + 9));
    return (Quad) wasm_f32x4_convert_i32x4 (wasm_i8x16_swizzle (bytes, picks));
}
#endif

/* The compiler converts these bytes one by one for WebAssembly, so there the loop is spelt out. */
DP_INLINE void
rgb_row_luma (const guint8 *row, gsize width, float *luma)
{
    gsize x = 0;
#ifdef __wasm_simd128__
    for (; 3 * x + sizeof (v128_t) <= 3 * width; x += 4) {
        v128_t bytes = wasm_v128_load (row + 3 * x);
        Quad red = channel (bytes, 0), green = channel (bytes, 1), blue = channel (bytes, 2);
        wasm_v128_store (luma + x, (v128_t) (green + DP_LUMA_RED * (red - green) +
                                             DP_LUMA_BLUE * (blue - green)));
    }
#endif
    row_luma (row + 3 * x, width - x, 3, 8, luma + x);
}

DP_CLONED static void
any_row_luma (const guint8 *row, gsize width, int n_channels, int depth, float *luma)
{
    if (depth == 8 && n_channels == 1)
        row_luma (row, width, 1, 8, luma);
    else if (depth == 8 && n_channels == 3)
        rgb_row_luma (row, width, luma);
    else if (depth == 8 && n_channels == 4)
        row_luma (row, width, 4, 8, luma);
    else
        row_luma (row, width, n_channels, depth, luma);
}

void
dp_raster_row_luma (const DpRaster *raster, const guint8 *row, float *luma)
{
    any_row_luma (row, raster->width, raster->n_channels, raster->depth, luma);
}

DP_INLINE void
row_rgb (const guint8 *row, gsize width, int n_channels, int depth, float *rgb)
{
#pragma omp simd
    for (gsize x = 0; x < width; x++) {
        float clear = n_channels % 2 ? 0 : 1 - level (row, (x + 1) * n_channels - 1, depth) / 255;
        for (int c = 0; c < 3; c++) {
            float value = level (row, x * n_channels + (n_channels < 3 ? 0 : c), depth);
            rgb[3 * x + c] = value + (255 - value) * clear;
        }
    }
}

DP_CLONED static void
any_row_rgb (const guint8 *row, gsize width, int n_channels, int depth, float *rgb)
{
    if (depth == 8 && n_channels == 1)
        row_rgb (row, width, 1, 8, rgb);
    else if (depth == 8 && n_channels == 3)
        row_rgb (row, width, 3, 8, rgb);
    else if (depth == 8 && n_channels == 4)
        row_rgb (row, width, 4, 8, rgb);
    else
        row_rgb (row, width, n_channels, depth, rgb);
}

void
dp_raster_row_rgb (const DpRaster *raster, int y, float *rgb)
{
    any_row_rgb (dp_raster_row (raster, y), raster->width, raster->n_channels, raster->depth, rgb);
}

DP_CLONED static guint64
sum_squared_errors (const guint8 *a, const guint8 *b, gsize count)
{
    const gsize run = 1 << 15; /* Its sum fits an int. */
    guint64 total = 0;

    for (gsize first = 0; first < count; first += run) {
        gsize end = MIN (first + run, count);
        int sum = 0;
#pragma omp simd reduction(+ : sum)
        for (gsize i = first; i < end; i++)
            sum += (a[i] - b[i]) * (a[i] - b[i]);
        total += sum;
    }
    return total;
}

static gboolean
is_plain_bytes (const DpRaster *raster)
{
    return raster->depth == 8 && !dp_raster_has_alpha (raster);
}

double
dp_raster_colour_mse (const DpRaster *a, const DpRaster *b)
{
    gsize count = a->stride * a->height;
    if (is_plain_bytes (a) && is_plain_bytes (b) && a->n_channels == b->n_channels)
        return (double) sum_squared_errors (a->data, b->data, count) / (double) count;

    g_autoptr (DpPlane) first = dp_plane_new (3 * a->width, 1);
    g_autoptr (DpPlane) second = dp_plane_new (3 * a->width, 1);
    double total = 0;

    for (int y = 0; y < a->height; y++) {
        dp_raster_row_rgb (a, y, first->data);
        dp_raster_row_rgb (b, y, second->data);
        total += dp_plane_mse (first, second);
    }
    return total / a->height;
}

static void
convert_row (const DpRaster *from, const DpRaster *to, int y, float background)
{
    const guint8 *in = dp_raster_row (from, y);
    guint8 *out = dp_raster_row (to, y);
    int n_colours = dp_raster_n_colours (to);
    gboolean by_channel = n_colours == dp_raster_n_colours (from);

    for (gsize x = 0; x < (gsize) from->width; x++, out += to->n_channels) {
        gsize first = x * from->n_channels;
        float alpha = dp_raster_has_alpha (from)
                          ? level (in, first + from->n_channels - 1, from->depth)
                          : 255;
        float clear = dp_raster_has_alpha (to) ? 0 : 1 - alpha / 255;

        for (int c = 0; c < n_colours; c++) {
            float value = by_channel ? level (in, first + c, from->depth)
                                     : pixel_luma (in, first, from->n_channels, from->depth);
            out[c] = dp_round_to_byte (value + (background - value) * clear);
        }
        if (dp_raster_has_alpha (to))
            out[n_colours] = dp_round_to_byte (alpha);
    }
}

DpRaster *
dp_raster_convert (const DpRaster *raster, int n_channels, int background, GError **error)
{
    if (raster->depth == 8 && raster->n_channels == n_channels && !raster->has_key)
        return dp_raster_ref (raster);

    DpRaster *converted = dp_raster_new (raster->width, raster->height, n_channels, 8, error);
    for (int y = 0; converted && y < raster->height; y++)
        convert_row (raster, converted, y, (float) background);
    return converted;
}

void
dp_raster_unpremultiply (DpRaster *raster)
{
    gsize n_samples = (gsize) raster->width * raster->height * raster->n_channels;
    int n_colours = dp_raster_n_colours (raster), depth = raster->depth;

    for (gsize at = 0; dp_raster_has_alpha (raster) && at < n_samples; at += raster->n_channels) {
        int alpha = dp_sample_get (raster->data, at + n_colours, depth);
        for (int c = 0; alpha && c < n_colours; c++) {
            int product = MIN (dp_sample_get (raster->data, at + c, depth), alpha);
            dp_sample_set (raster->data, at + c, depth,
                           dp_sample_scale (product, alpha, dp_sample_max (depth)));
        }
    }
}

DP_CLONED static void
round_levels (const float *levels, gsize count, guint8 *bytes)
{
    dp_round_to_bytes (levels, count, bytes);
}

DpRaster *
dp_raster_from_plane (const DpPlane *plane, GError **error)
{
    DpRaster *raster = dp_raster_new (plane->width, plane->height, 1, 8, error);

    if (raster)
        round_levels (plane->data, dp_plane_area (plane), raster->data);
    return raster;
}
