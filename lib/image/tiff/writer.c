/* Encodes a TIFF file, in strips and without loss. */
#include "image/tiff/library.h"

#include <string.h>

#define STRIP_BYTES 262144

static int
choose_compression (int own)
{
    gboolean stays = own == COMPRESSION_NONE || own == COMPRESSION_LZW ||
                     own == COMPRESSION_PACKBITS || own == COMPRESSION_DEFLATE ||
                     own == COMPRESSION_LZMA || own == COMPRESSION_ZSTD;

    if (stays)
        return own;
    return dp_libtiff.TIFFIsCODECConfigured (COMPRESSION_ADOBE_DEFLATE) ? COMPRESSION_ADOBE_DEFLATE
                                                                        : COMPRESSION_LZW;
}

static void
describe (TIFF *tiff, const DpImage *image, const DpRaster *stored)
{
    int compression = choose_compression (image->coding.compression);
    int photometric = image->coding.inks                  ? PHOTOMETRIC_SEPARATED
                      : dp_raster_n_colours (stored) == 3 ? PHOTOMETRIC_RGB
                                                          : PHOTOMETRIC_MINISBLACK;

    dp_libtiff.TIFFSetField (tiff, TIFFTAG_IMAGEWIDTH, (guint32) stored->width);
    dp_libtiff.TIFFSetField (tiff, TIFFTAG_IMAGELENGTH, (guint32) stored->height);
    dp_libtiff.TIFFSetField (tiff, TIFFTAG_BITSPERSAMPLE, stored->depth);
    dp_libtiff.TIFFSetField (tiff, TIFFTAG_SAMPLESPERPIXEL, stored->n_channels);
    dp_libtiff.TIFFSetField (tiff, TIFFTAG_PHOTOMETRIC, photometric);
    dp_libtiff.TIFFSetField (tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    dp_libtiff.TIFFSetField (tiff, TIFFTAG_COMPRESSION, compression);
    dp_libtiff.TIFFSetField (
        tiff, TIFFTAG_ROWSPERSTRIP,
        (guint32) CLAMP (STRIP_BYTES / stored->stride, 1, (gsize) stored->height));
    if (compression != COMPRESSION_NONE && compression != COMPRESSION_PACKBITS)
        dp_libtiff.TIFFSetField (tiff, TIFFTAG_PREDICTOR, PREDICTOR_HORIZONTAL);
    if (dp_raster_has_alpha (image->pixels))
        dp_libtiff.TIFFSetField (tiff, TIFFTAG_EXTRASAMPLES, 1, &(guint16){EXTRASAMPLE_UNASSALPHA});
}

/* libtiff changes the rows that it is given. */
static gboolean
write_pixels (TIFF *tiff, const DpImage *image)
{
    const DpRaster *inks = image->coding.inks, *stored = inks ? inks : image->pixels;
    g_autofree guint8 *row = g_malloc (stored->stride);

    describe (tiff, image, stored);
    for (int y = 0; y < stored->height; y++) {
        if (inks)
            dp_inks_follow (inks, image->pixels, y, row);
        else
            memcpy (row, dp_raster_row (stored, y), stored->stride);
        if (dp_libtiff.TIFFWriteScanline (tiff, row, y, 0) < 0)
            return FALSE;
    }
    return dp_libtiff.TIFFFlush (tiff);
}

GBytes *
dp_tiff_encode (const DpImage *image, GError **error)
{
    g_auto (DpBuffer) file = {0};
    DpTiffStream stream = {.buffer = &file};
    DpTiff start;

    dp_tiff_start_file (image->metadata, &file, &start);
    gboolean written = dp_tiff_stream_open (&stream, start.is_little_endian ? "wl" : "wb") &&
                       write_pixels (stream.tiff, image);
    dp_tiff_stream_clear (&stream);
    if (!written && !file.failed)
        return dp_image_error (error, DP_ERROR_LIMIT, "the TIFF could not be made: %s",
                               stream.cause);
    dp_tiff_finish_file (image->metadata, &file, start.first);
    if (file.size > DP_MAX_FILE_BYTES)
        return dp_image_error (error, DP_ERROR_LIMIT,
                               "the TIFF would be past the limit of 4 GB; try PNG");
    return dp_buffer_finish (&file, error);
}
