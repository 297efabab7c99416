/* Pictures that are painted as pixels and then written with loss: their quality, and its cost. */
#include "image/format.h"

#include <string.h>

/* The loss of a large picture is measured on a mosaic of squares from all over it. They keep their
 * place in the codecs' blocks. */
#define SQUARE_SIDE 128
#define SQUARES_A_SIDE 4
#define BLOCK_SIDE 64
/* A picture of up to this many pixels needs all its room for the mark, and its file is small. */
#define TINY_AREA (128 * 128)

DpImage *
dp_image_with_quality (const DpImage *image, int quality)
{
    int usual = dp_format_handler (image->metadata->format)->default_quality;

    if (!usual || (!quality && image->coding.quality))
        return dp_image_ref (image);
    DpImage *copy = dp_image_new_from_raster (dp_raster_ref (image->pixels), image);
    gboolean is_exact =
        image->coding.is_lossless || (gint64) image->width * image->height <= TINY_AREA;
    copy->coding.quality = quality ? quality : is_exact ? 100 : usual;
    return copy;
}

DpImage *
dp_image_as_written (const DpImage *image, GError **error)
{
    const DpFormatHandler *handler = dp_format_handler (image->metadata->format);

    if (!image->coding.quality)
        return dp_image_ref (image);
    g_autoptr (GBytes) file = handler->encode (image, error);
    return file ? handler->load (file, &(DpLoadOptions){.max_pixels = G_MAXUINT64}, error) : NULL;
}

/* Returns the place in the picture of the mosaic's row or column @at. */
static int
place_of (int at, int side, int mosaic_side)
{
    int n_blocks = (side - SQUARE_SIDE) / BLOCK_SIDE, square = at / SQUARE_SIDE;

    if (side == mosaic_side)
        return at;
    return n_blocks * (2 * square + 1) / (2 * SQUARES_A_SIDE) * BLOCK_SIDE + at % SQUARE_SIDE;
}

static DpImage *
make_mosaic (const DpImage *image, GError **error)
{
    const DpRaster *whole = image->pixels;
    int width = MIN (whole->width, SQUARES_A_SIDE * SQUARE_SIDE);
    int height = MIN (whole->height, SQUARES_A_SIDE * SQUARE_SIDE);
    gsize pixel_bytes = whole->stride / whole->width;
    DpRaster *mosaic = dp_raster_new (width, height, whole->n_channels, whole->depth, error);

    for (int y = 0; mosaic && y < height; y++) {
        const guint8 *row = dp_raster_row (whole, place_of (y, whole->height, height));
        for (int x = 0; x < width; x += SQUARE_SIDE)
            memcpy (dp_raster_row (mosaic, y) + x * pixel_bytes,
                    row + place_of (x, whole->width, width) * pixel_bytes,
                    MIN (SQUARE_SIDE, width - x) * pixel_bytes);
    }
    return dp_image_new_from_raster (mosaic, image);
}

DpImage *
dp_image_fit_quality (const DpImage *image, double most_mse, double *mse, GError **error)
{
    *mse = 0;
    if (!image->coding.quality)
        return dp_image_ref (image);

    g_autoptr (DpImage) mosaic = make_mosaic (image, error);
    while (mosaic) {
        g_autoptr (DpImage) written = dp_image_as_written (mosaic, error);
        int *quality = &mosaic->coding.quality;
        if (!written)
            break;
        *mse = dp_image_mse (mosaic, written);
        g_debug ("quality %d costs a mean squared error of %.2f", *quality, *mse);
        if (*mse <= most_mse || *quality == 100)
            return dp_image_with_quality (image, *quality);
        *quality +=
            most_mse <= 0 ? 100 - *quality : MAX ((100 - *quality) / 3, MIN (100 - *quality, 2));
    }
    return NULL;
}
