/* Walks a PNG's chunks: checks them, and sets aside those to be written back. */
#include "image/exif.h"
#include "image/png/png.h"

#include <string.h>
#include <zlib.h>

#define SIGNATURE_BYTES 8
#define FRAME_BYTES 12 /* length, type and checksum */
#define HEADER_BYTES 13
#define TYPE_GREY 0
#define TYPE_PALETTE 3
#define ANCILLARY 0x20000000
#define SAFE_TO_COPY 0x20

typedef struct {
    guint32 type;
    const guint8 *data;
    gsize size;
} Chunk;

typedef struct {
    const DpLoadOptions *options;
    DpImage *image;
    int depth, colour_type;
    Chunk palette;
    gboolean past_pixels;
} Walk;

static gboolean
read_header (Walk *walk, const Chunk *chunk, GError **error)
{
    if (chunk->type == DP_FOURCC ("CgBI"))
        return dp_image_fail (error, DP_ERROR_UNSUPPORTED,
                              "this is Apple's variant of PNG for app bundles; save it again as an "
                              "ordinary PNG");
    if (chunk->type != DP_FOURCC ("IHDR") || chunk->size != HEADER_BYTES)
        return dp_report_damage ("PNG", "it has no header", FALSE, NULL, error);

    guint32 width = dp_read_big_endian (chunk->data, 4);
    guint32 height = dp_read_big_endian (chunk->data + 4, 4);
    if (!dp_check_size (width, height, walk->options, error))
        return FALSE;
    walk->image = dp_image_new ((int) width, (int) height, dp_metadata_new (DP_FORMAT_PNG));
    walk->depth = chunk->data[8];
    walk->colour_type = chunk->data[9];
    walk->image->interlaced = chunk->data[12] != 0;
    if (walk->colour_type == TYPE_PALETTE)
        walk->image->widening = "a palette cannot hold a mark, so the picture became true colour";
    else if (walk->depth < 8)
        walk->image->widening =
            "so few grey levels cannot hold a mark, so the picture became 8-bit";
    return TRUE;
}

/* Restates the background colour for pixels that have lost their palette or gained depth. */
static GBytes *
widen_background (const Walk *walk, const Chunk *chunk)
{
    guint8 colour[6] = {0};

    if (walk->colour_type == TYPE_GREY && chunk->size == 2 && walk->depth > 0) {
        colour[1] = (guint8) (chunk->data[1] * 255 / ((1 << walk->depth) - 1));
        return g_bytes_new (colour, 2);
    }
    if (chunk->size != 1 || chunk->data[0] >= walk->palette.size / 3)
        return NULL;
    for (int c = 0; c < 3; c++)
        colour[2 * c + 1] = walk->palette.data[3 * chunk->data[0] + c];
    return g_bytes_new (colour, sizeof colour);
}

/* PNG's rule for editors: a chunk that is not marked safe to copy may describe the old pixels,
 * so it is kept only if it is known not to. */
static GBytes *
content_to_keep (const Walk *walk, const Chunk *chunk)
{
    gboolean by_colour_type = dp_fourcc_is_among (chunk->type, "PLTEhISTsBITbKGD");

    if (by_colour_type && walk->image->widening)
        return chunk->type == DP_FOURCC ("bKGD") ? widen_background (walk, chunk) : NULL;
    if (by_colour_type ||
        dp_fourcc_is_among (chunk->type, "gAMAcHRMsRGBiCCPcICPmDCVcLLItIMEsPLTsCALpCALsTER") ||
        ((chunk->type & ANCILLARY) && (chunk->type & SAFE_TO_COPY)))
        return g_bytes_new (chunk->data, chunk->size);
    return NULL;
}

static gboolean
take_chunk (Walk *walk, const Chunk *chunk, GError **error)
{
    if (!walk->image)
        return read_header (walk, chunk, error);
    if (chunk->type == DP_FOURCC ("acTL") && chunk->size >= 4 &&
        dp_read_big_endian (chunk->data, 4) > 1)
        return dp_image_fail (error, DP_ERROR_UNSUPPORTED,
                              "animated PNG is not supported; save one frame as a still picture");
    if (chunk->type == DP_FOURCC ("PLTE"))
        walk->palette = *chunk;
    walk->past_pixels |= chunk->type == DP_FOURCC ("IDAT");
    if (chunk->type == DP_FOURCC ("IDAT"))
        return TRUE;

    DpMetadata *metadata = walk->image->metadata;
    if (!dp_metadata_check (metadata, chunk->size, error))
        return FALSE;
    GBytes *content = content_to_keep (walk, chunk);
    if (content)
        dp_metadata_add (metadata, chunk->type, walk->past_pixels, content);
    return TRUE;
}

/* Nothing can be salvaged without a sound header. */
static gboolean
report (Walk *walk, const char *cause, GError **error)
{
    return dp_report_damage ("PNG", cause, walk->image && walk->options->salvage,
                             walk->image ? &walk->image->warning : NULL, error);
}

static gboolean
walk_chunks (Walk *walk, GBytes *file, GError **error)
{
    gsize size, at = SIGNATURE_BYTES;
    const guint8 *data = g_bytes_get_data (file, &size);
    Chunk chunk = {0};

    while (chunk.type != DP_FOURCC ("IEND")) {
        if (size < at + FRAME_BYTES || dp_read_big_endian (data + at, 4) > size - at - FRAME_BYTES)
            return report (walk, "it is truncated", error);
        chunk = (Chunk){dp_read_big_endian (data + at + 4, 4), data + at + 8,
                        dp_read_big_endian (data + at, 4)};
        if (crc32_z (0, data + at + 4, chunk.size + 4) !=
                dp_read_big_endian (chunk.data + chunk.size, 4) &&
            !report (walk, "a checksum is wrong", error))
            return FALSE;
        if (!take_chunk (walk, &chunk, error))
            return FALSE;
        at += chunk.size + FRAME_BYTES;
    }
    if (!walk->past_pixels)
        return dp_report_damage ("PNG", "it has no pixels", FALSE, NULL, error);
    if (at < size)
        walk->image->metadata->trailer = g_bytes_new_from_bytes (file, at, size - at);
    return TRUE;
}

DpImage *
dp_png_read_chunks (GBytes *file, const DpLoadOptions *options, GError **error)
{
    Walk walk = {.options = options};

    if (!walk_chunks (&walk, file, error))
        g_clear_pointer (&walk.image, dp_image_free);
    return walk.image;
}
