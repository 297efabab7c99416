#include "base/error.h"
#include "image/internal.h"

#include <math.h>
#include <string.h>

DpImage *
dp_image_new (int width, int height, DpMetadata *metadata)
{
    DpImage *image = g_atomic_rc_box_new0 (DpImage);

    image->width = width;
    image->height = height;
    image->metadata = metadata;
    pthread_mutex_init (&image->lock, NULL);
    return image;
}

DpImage *
dp_image_new_from_raster (DpRaster *pixels, const DpImage *like)
{
    if (!pixels)
        return NULL;
    DpImage *image =
        dp_image_new (pixels->width, pixels->height,
                      like ? dp_metadata_ref (like->metadata) : dp_metadata_new (DP_FORMAT_PNG));
    image->pixels = pixels;
    if (like) {
        image->interlaced = like->interlaced;
        image->coding = like->coding;
        image->coding.inks = like->coding.inks ? dp_raster_ref (like->coding.inks) : NULL;
    }
    return image;
}

void
dp_image_add_loss (DpImage *image, const char *sentence)
{
    if (!image->losses)
        image->losses = g_ptr_array_new ();
    if (!g_ptr_array_find_with_equal_func (image->losses, sentence, g_str_equal, NULL))
        g_ptr_array_add (image->losses, (gpointer) sentence);
}

gboolean
dp_check_size (guint64 width, guint64 height, const DpLoadOptions *options, GError **error)
{
    g_autofree char *size =
        g_strdup_printf ("%" G_GUINT64_FORMAT "x%" G_GUINT64_FORMAT, width, height);
    const char *label = options->max_pixels_label;
    char limit[G_ASCII_DTOSTR_BUF_SIZE];

    g_ascii_formatd (limit, sizeof limit, "%g", (double) options->max_pixels / 1e6);
    if (width > DP_MAX_SIDE || height > DP_MAX_SIDE)
        return dp_image_fail (error, DP_ERROR_LIMIT,
                              "%s pixels are past the limit of %d a side; shrink the picture", size,
                              DP_MAX_SIDE);
    if (width * height <= options->max_pixels)
        return TRUE;
    dp_image_error (error, DP_ERROR_LIMIT,
                    "%s pixels are past the limit of %s megapixels; shrink the picture, or "
                    "raise the limit%s%s",
                    size, limit, label ? " with " : "", label ? label : "");
    dp_error_detail (error,
                     (DpErrorDetails){DP_REMEDY_HIGHER_MAX_PIXELS, .needed = width * height});
    return FALSE;
}

DpImage *
dp_image_new_from_samples (const void *samples, guint width, guint height, guint n_channels,
                           guint depth, gsize stride, GError **error)
{
    if (depth != 8 && depth != 16)
        return dp_image_error (error, DP_ERROR_INVALID, "samples have 8 or 16 bits, not %u", depth);
    if (!samples || !width || !height || n_channels < 1 || n_channels > 4 ||
        stride < (guint64) width * n_channels * depth / 8)
        return dp_image_error (error, DP_ERROR_INVALID,
                               "a picture needs pixels, 1 to 4 channels, and a stride that holds a "
                               "whole row");
    if (!dp_check_size (width, height, DP_TRUSTING_OPTIONS, error))
        return NULL;

    DpRaster *raster =
        dp_raster_new ((int) width, (int) height, (int) n_channels, (int) depth, error);
    for (int y = 0; raster && y < raster->height; y++)
        memcpy (dp_raster_row (raster, y), (const guint8 *) samples + y * stride, raster->stride);
    return dp_image_new_from_raster (raster, NULL);
}

DpImage *
dp_image_new_from_pixels (const guint8 *pixels, guint width, guint height, guint n_channels,
                          gsize stride, GError **error)
{
    return dp_image_new_from_samples (pixels, width, height, n_channels, 8, stride, error);
}

DpImage *
dp_image_new_from_plane (const DpPlane *luma, GError **error)
{
    return dp_image_new_from_raster (dp_raster_from_plane (luma, error), NULL);
}

DpImage *
dp_image_warp (const DpImage *image, int width, int height, const DpWarp *warp, GError **error)
{
    const DpRaster *pixels = dp_image_raster (image, error);
    g_autoptr (DpRaster) from =
        pixels ? dp_raster_convert (pixels, dp_raster_n_colours (pixels), 255, error) : NULL;
    DpRaster *to = from ? dp_raster_new (width, height, from->n_channels, 8, error) : NULL;
    if (!to)
        return NULL;
    DpSamples in = dp_raster_samples (from), out = dp_raster_samples (to);
    dp_samples_warp (&in, &out, warp);
    return dp_image_new_from_raster (to, NULL);
}

DpImage *
dp_image_ref (const DpImage *image)
{
    return g_atomic_rc_box_acquire ((DpImage *) image);
}

static void
image_clear (gpointer data)
{
    DpImage *image = data;

    dp_metadata_unref (image->metadata);
    g_free (image->warning);
    g_clear_pointer (&image->losses, g_ptr_array_unref);
    dp_raster_unref (image->coding.inks);
    g_bytes_unref (image->jpeg);
    pthread_mutex_destroy (&image->lock);
    dp_raster_unref (image->pixels);
    dp_raster_unref (image->luma);
}

void
dp_image_free (DpImage *image)
{
    if (image)
        g_atomic_rc_box_release_full (image, image_clear);
}

guint
dp_image_get_width (const DpImage *image)
{
    return (guint) image->width;
}

guint
dp_image_get_height (const DpImage *image)
{
    return (guint) image->height;
}

DpFormat
dp_image_get_format (const DpImage *image)
{
    return image->metadata->format;
}

const char *
dp_image_get_warning (const DpImage *image)
{
    return image->warning;
}

static const DpRaster *
decoded (const DpImage *image, gboolean luma_only, GError **error)
{
    if (!image->jpeg)
        return image->pixels;

    DpImage *cache = (DpImage *) image;
    DpRaster **slot = luma_only ? &cache->luma : &cache->pixels;
    g_autofree char *known_damage = NULL;

    pthread_mutex_lock (&cache->lock);
    if (!*slot)
        *slot = image->decode (image->jpeg, luma_only, &known_damage, error);
    const DpRaster *raster = *slot;
    pthread_mutex_unlock (&cache->lock);
    return raster;
}

const DpRaster *
dp_image_raster (const DpImage *image, GError **error)
{
    return decoded (image, FALSE, error);
}

gboolean
dp_image_decode_luma (const DpImage *image, GError **error)
{
    return decoded (image, TRUE, error) != NULL;
}

static const DpRaster *
luma_or_abort (const DpImage *image)
{
    const DpRaster *raster = decoded (image, TRUE, NULL);

    /* A file from outside was decoded once, so only a lack of memory can fail here. */
    if (!raster)
        g_error ("not enough memory to decode the JPEG");
    return raster;
}

void
dp_image_fill_luma (const DpImage *image, int top, DpPlane *rows)
{
    const DpRaster *raster = luma_or_abort (image);

    for (int y = 0; y < rows->height; y++)
        dp_raster_row_luma (raster, dp_raster_row (raster, top + y), dp_plane_row (rows, y));
}

DpPlane *
dp_image_luma (const DpImage *image)
{
    DpPlane *luma = dp_plane_new (image->width, image->height);

    dp_image_fill_luma (image, 0, luma);
    return luma;
}

static void
fill_band (int top, DpPlane *band, gpointer image)
{
    dp_image_fill_luma (image, top, band);
}

DpBands
dp_image_luma_bands (const DpImage *image)
{
    const DpRaster *luma = luma_or_abort (image);
    return (DpBands){image->width, image->height, fill_band, (gpointer) image,
                     luma->n_channels == 1 && luma->depth == 8 ? luma->data : NULL};
}

double
dp_image_mse (const DpImage *a, const DpImage *b)
{
    const DpRaster *one = luma_or_abort (a), *other = luma_or_abort (b);
    if (one->n_channels == 1 && other->n_channels == 1)
        return dp_raster_colour_mse (one, other);

    g_autoptr (DpPlane) first = dp_plane_new (a->width, 1);
    g_autoptr (DpPlane) second = dp_plane_new (a->width, 1);
    double total = 0;

    for (int y = 0; y < a->height; y++) {
        dp_image_fill_luma (a, y, first);
        dp_image_fill_luma (b, y, second);
        total += dp_plane_mse (first, second);
    }
    return total / a->height;
}

double
dp_image_colour_mse (const DpImage *a, const DpImage *b, GError **error)
{
    const DpRaster *one = dp_image_raster (a, error);
    const DpRaster *other = one ? dp_image_raster (b, error) : NULL;
    return other ? dp_raster_colour_mse (one, other) : NAN;
}

DpPlane *
dp_image_opacity (const DpImage *image)
{
    if (image->jpeg || !dp_raster_has_alpha (image->pixels))
        return NULL;

    const DpRaster *raster = image->pixels;
    gsize area = (gsize) raster->width * raster->height, i = 0;

    while (i < area && dp_raster_opacity (raster, raster->data, i) == 1)
        i++;
    DpPlane *opacity = i < area ? dp_plane_new (raster->width, raster->height) : NULL;
    for (i = 0; opacity && i < area; i++)
        opacity->data[i] = dp_raster_opacity (raster, raster->data, i);
    return opacity;
}

double
dp_image_visible_share (const DpImage *image)
{
    const DpRaster *raster = image->pixels;
    gsize area = (gsize) image->width * image->height;
    double total = 0;

    for (gsize i = 0; !image->jpeg && dp_raster_has_alpha (raster) && i < area; i++)
        total += dp_raster_opacity (raster, raster->data, i);
    return total > 0 ? total / (double) area : 1;
}

/* Takes over the reference to @raster. */
static GBytes *
raster_to_bytes (DpRaster *raster)
{
    return g_bytes_new_with_free_func (raster->data, raster->stride * raster->height,
                                       (GDestroyNotify) dp_raster_unref, raster);
}

GBytes *
dp_image_to_pixels (const DpImage *image, guint n_channels, GError **error)
{
    if (n_channels < 1 || n_channels > 4)
        return dp_image_error (error, DP_ERROR_INVALID, "pixels have 1 to 4 channels, not %u",
                               n_channels);
    const DpRaster *raster = dp_image_raster (image, error);
    DpRaster *packed = raster ? dp_raster_convert (raster, (int) n_channels, 255, error) : NULL;
    return packed ? raster_to_bytes (packed) : NULL;
}

GBytes *
dp_image_to_samples (const DpImage *image, guint *n_channels, guint *depth, GError **error)
{
    const DpRaster *raster = dp_image_raster (image, error);
    if (!raster)
        return NULL;
    DpRaster *packed =
        raster->has_key ? dp_raster_convert (raster, dp_raster_n_colours (raster) + 1, 255, error)
                        : dp_raster_ref (raster);
    if (!packed)
        return NULL;
    *n_channels = (guint) packed->n_channels;
    *depth = (guint) packed->depth;
    return raster_to_bytes (packed);
}
