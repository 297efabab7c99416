/* Shows what WebP's loss does to a picture of any size. */
#include "image/webp/webp.h"

#include <string.h>
#include <webp/encode.h>

/* Up to this size the encoder works as hard as cwebp does by default. The quick method takes half
 * the time, and harms luma a little more; the quicker ones harm it less, and prove too little. */
#define THOROUGH_MAX_PIXELS 1000000
#define QUICK_METHOD 2
/* A larger picture is coded in pieces: WebP limits a side, and also the size of a frame's modes. */
#define MOST_SIDE 8192

/* Grey goes straight into WebP's luma, which runs from 16 to 235. */
static gboolean
import_grey (WebPPicture *picture, const DpRaster *raster)
{
    if (!WebPPictureAlloc (picture))
        return FALSE;
    for (int y = 0; y < raster->height; y++) {
        const guint8 *in = dp_raster_row (raster, y);
        guint8 *out = picture->y + (gsize) y * picture->y_stride;
#pragma omp simd
        for (int x = 0; x < raster->width; x++)
            out[x] = (guint8) (16 + (in[x] * 219 + 127) / 255);
    }
    gsize chroma_bytes = (gsize) picture->uv_stride * ((raster->height + 1) / 2);
    memset (picture->u, 128, chroma_bytes);
    memset (picture->v, 128, chroma_bytes);
    return TRUE;
}

static gboolean
decode_grey (const guint8 *data, gsize size, const DpRaster *raster)
{
    int width, height, stride, chroma_stride;
    guint8 *u, *v;
    guint8 *luma = WebPDecodeYUV (data, size, &width, &height, &u, &v, &stride, &chroma_stride);

    if (!luma)
        return FALSE;
    for (int y = 0; y < height; y++) {
        const guint8 *in = luma + (gsize) y * stride;
        guint8 *out = dp_raster_row (raster, y);
#pragma omp simd
        for (int x = 0; x < width; x++)
            out[x] = (guint8) (((CLAMP (in[x], 16, 235) - 16) * 255 + 109) / 219);
    }
    WebPFree (luma);
    return TRUE;
}

static gboolean
encode (const DpRaster *raster, int quality, WebPMemoryWriter *file)
{
    WebPConfig config;
    WebPPicture picture;

    if (!WebPConfigPreset (&config, WEBP_PRESET_DEFAULT, (float) quality) ||
        !WebPPictureInit (&picture))
        return FALSE;
    if ((gint64) raster->width * raster->height > THOROUGH_MAX_PIXELS)
        config.method = QUICK_METHOD;
    config.alpha_compression = 0;
    picture.width = raster->width;
    picture.height = raster->height;
    picture.writer = WebPMemoryWrite;
    picture.custom_ptr = file;

    int stride = (int) raster->stride;
    gboolean done = raster->n_channels == 1 ? import_grey (&picture, raster)
                    : raster->n_channels == 3
                        ? WebPPictureImportRGB (&picture, raster->data, stride)
                        : WebPPictureImportRGBA (&picture, raster->data, stride);
    done = done && WebPEncode (&config, &picture);
    WebPPictureFree (&picture);
    return done;
}

/* Passes a piece of at most MOST_SIDE pixels each way from one raster to its place in another. */
static gboolean
pass_piece (DpRaster source, DpRaster result, int left, int top, int quality)
{
    gsize start = top * source.stride + (gsize) left * source.n_channels;
    WebPMemoryWriter file;

    source.width = result.width = MIN (source.width - left, MOST_SIDE);
    source.height = result.height = MIN (source.height - top, MOST_SIDE);
    source.data += start;
    result.data += start;
    WebPMemoryWriterInit (&file);
    gboolean done = encode (&source, quality, &file) &&
                    (result.n_channels == 1
                         ? decode_grey (file.mem, file.size, &result)
                         : dp_webp_decode_into (file.mem, file.size, &result) == VP8_STATUS_OK);
    WebPMemoryWriterClear (&file);
    return done;
}

DpRaster *
dp_webp_round_trip (const DpRaster *raster, int quality, GError **error)
{
    int n_channels = raster->n_channels == 2 ? 4 : raster->n_channels;
    g_autoptr (DpRaster) source = dp_raster_convert (raster, n_channels, 255, error);
    g_autoptr (DpRaster) result =
        source ? dp_raster_new (raster->width, raster->height, n_channels, 8, error) : NULL;

    if (!result)
        return NULL;
    for (int top = 0; top < raster->height; top += MOST_SIDE)
        for (int left = 0; left < raster->width; left += MOST_SIDE)
            if (!pass_piece (*source, *result, left, top, quality))
                return dp_webp_report_no_memory (error);
    return dp_raster_convert (result, raster->n_channels, 255, error);
}
