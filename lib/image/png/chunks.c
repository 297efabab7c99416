/* Walks a PNG's chunks: checks them, and sets aside those to be written back. */
#include "image/buffer.h"
#include "image/bytes.h"
#include "image/png/png.h"

#include <string.h>
#include <zlib.h>

#define SIGNATURE_BYTES 8
#define FRAME_BYTES 12 /* length, type and checksum */
#define HEADER_BYTES 13
#define CONTROL_BYTES 26
#define TYPE_GREY 0
#define TYPE_COLOUR 2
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
    Chunk header, palette, transparency;
    gboolean past_pixels;
    int n_frames;   /* how many fcTL chunks have come, or -1 before an acTL chunk */
    DpBuffer frame; /* a PNG of the first frame, if that is not the still picture */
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
    walk->header = *chunk;
    walk->depth = chunk->data[8];
    walk->colour_type = chunk->data[9];
    walk->image->interlaced = chunk->data[12] != 0;
    if (walk->colour_type == TYPE_PALETTE)
        walk->image->widening = DP_WIDENED_PALETTE;
    else if (walk->depth < 8)
        walk->image->widening = DP_WIDENED_LEVELS;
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

/* A decoder may drop the bits that sBIT calls insignificant, and a mark with them. */
static gboolean
hides_low_bits (const Walk *walk, const Chunk *chunk)
{
    for (gsize c = 0; chunk->type == DP_FOURCC ("sBIT") && c < chunk->size; c++)
        if (c < (walk->colour_type & TYPE_COLOUR ? 3U : 1U) && chunk->data[c] < walk->depth)
            return TRUE;
    return FALSE;
}

/* PNG's rule for editors: a chunk that is not marked safe to copy may describe the old pixels,
 * so it is kept only if it is known not to. */
static GBytes *
content_to_keep (const Walk *walk, const Chunk *chunk)
{
    gboolean by_colour_type = dp_fourcc_is_among (chunk->type, "PLTEhISTsBITbKGD");

    if (by_colour_type && walk->image->widening)
        return chunk->type == DP_FOURCC ("bKGD") ? widen_background (walk, chunk) : NULL;
    if (hides_low_bits (walk, chunk)) {
        dp_image_add_loss (walk->image, "a mark uses every bit, so the sBIT chunk was left out");
        return NULL;
    }
    if (by_colour_type ||
        dp_fourcc_is_among (chunk->type, "gAMAcHRMsRGBiCCPcICPmDCVcLLItIMEsPLTsCALpCALsTER") ||
        ((chunk->type & ANCILLARY) && (chunk->type & SAFE_TO_COPY)))
        return g_bytes_new (chunk->data, chunk->size);
    return NULL;
}

static void
append_chunk (DpBuffer *buffer, Chunk chunk)
{
    guint8 head[8];

    if (!chunk.size)
        return;
    dp_write_big_endian (head, 4, (guint32) chunk.size);
    dp_write_big_endian (head + 4, 4, chunk.type);
    dp_buffer_append (buffer, head, sizeof head);
    dp_buffer_append (buffer, chunk.data, chunk.size);
    dp_buffer_append (buffer, "\0\0\0", 4);
}

/* After its sequence number, a frame's @control has a width and a height as the header does. */
static gboolean
start_frame (Walk *walk, const Chunk *control, GError **error)
{
    DpImage *image = walk->image;
    guint32 width = dp_read_big_endian (control->data + 4, 4);
    guint32 height = dp_read_big_endian (control->data + 8, 4);
    guint8 header[HEADER_BYTES];

    if (width > (guint32) image->width || height > (guint32) image->height)
        return dp_report_damage ("PNG", "a frame is too large", FALSE, NULL, error);
    if (memcmp (control->data + 4, walk->header.data, 8) != 0 &&
        !dp_report_animation ("PNG", walk->options->salvage, &image->warning, error))
        return FALSE;
    image->width = (int) width;
    image->height = (int) height;
    dp_image_add_loss (image,
                       "the APNG's hidden still picture was left out, and its frame is used");
    memcpy (header, walk->header.data, sizeof header);
    memcpy (header, control->data + 4, 8);
    dp_buffer_append (&walk->frame, "\x89PNG\r\n\x1a\n", SIGNATURE_BYTES);
    append_chunk (&walk->frame, (Chunk){walk->header.type, header, sizeof header});
    append_chunk (&walk->frame, walk->palette);
    append_chunk (&walk->frame, walk->transparency);
    return TRUE;
}

/* The still picture is an APNG's first frame only if a frame's control chunk comes before it. */
static gboolean
take_animation (Walk *walk, const Chunk *chunk, GError **error)
{
    if (chunk->type == DP_FOURCC ("acTL") && chunk->size >= 4 && !walk->past_pixels) {
        walk->n_frames = 0;
        return dp_read_big_endian (chunk->data, 4) <= 1 ||
               dp_report_animation ("PNG", walk->options->salvage, &walk->image->warning, error);
    }
    if (chunk->type == DP_FOURCC ("fcTL") && chunk->size == CONTROL_BYTES && walk->n_frames >= 0)
        return ++walk->n_frames > 1 || !walk->past_pixels || start_frame (walk, chunk, error);
    if (chunk->type == DP_FOURCC ("fdAT") && chunk->size > 4 && walk->n_frames == 1 &&
        walk->frame.size)
        append_chunk (&walk->frame, (Chunk){DP_FOURCC ("IDAT"), chunk->data + 4, chunk->size - 4});
    return TRUE;
}

static gboolean
take_chunk (Walk *walk, const Chunk *chunk, GError **error)
{
    if (!walk->image)
        return read_header (walk, chunk, error);
    if (dp_fourcc_is_among (chunk->type, "acTLfcTLfdAT"))
        return take_animation (walk, chunk, error);
    if (chunk->type == DP_FOURCC ("caBX"))
        dp_image_add_loss (walk->image, DP_LOSS_SIGNATURE);
    if (chunk->type == DP_FOURCC ("tRNS"))
        walk->transparency = *chunk;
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
dp_png_read_chunks (GBytes *file, const DpLoadOptions *options, GBytes **frame, GError **error)
{
    Walk walk = {.options = options, .n_frames = -1};

    if (!walk_chunks (&walk, file, error) || ((walk.frame.size || walk.frame.failed) &&
                                              !(*frame = dp_buffer_finish (&walk.frame, error))))
        g_clear_pointer (&walk.image, dp_image_free);
    dp_buffer_clear (&walk.frame);
    return walk.image;
}
