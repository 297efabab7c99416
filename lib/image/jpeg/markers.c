/* Takes a JPEG apart at its markers, and puts one together.
 *
 *   SOI | APPn, COM: metadata | tables, frame, scans | EOI | trailer: gain map, second picture
 *            MPF index --------------- offsets ------------^ */
#include "image/buffer.h"
#include "image/bytes.h"
#include "image/jpeg/jpeg.h"

#include <string.h>

#define MARKER_TEM 0x01
#define MARKER_SOF0 0xC0
#define MARKER_DHT 0xC4
#define MARKER_JPG 0xC8
#define MARKER_DAC 0xCC
#define MARKER_RST0 0xD0
#define MARKER_SOI 0xD8
#define MARKER_EOI 0xD9
#define MARKER_SOS 0xDA
#define MARKER_JUMBF 0xEB
#define MARKER_JPEG_LS 0xF7
#define MPF_PREFIX "MPF"
#define FRAME_BYTES 6

typedef struct {
    int marker;
    gsize start, end; /* offsets in the file, which include the marker and the length */
    const guint8 *data;
    gsize size;
} Segment;

/* Moves over coded data and padding to the next marker that is not a restart. Returns FALSE if
 * the file ends first. */
static gboolean
next_segment (GBytes *file, Segment *segment)
{
    gsize size, at = segment->end;
    const guint8 *data = g_bytes_get_data (file, &size);
    int marker;

    do {
        const guint8 *found = at + 1 < size ? memchr (data + at, 0xFF, size - at - 1) : NULL;
        if (!found)
            return FALSE;
        at = (gsize) (found - data) + 1;
        marker = data[at];
    } while (marker <= MARKER_TEM || marker == 0xFF || (marker & ~7) == MARKER_RST0);

    gsize length = 0;
    if (marker != MARKER_SOI && marker != MARKER_EOI) {
        if (size - at < 3)
            return FALSE;
        length = MAX (dp_read_big_endian (data + at + 1, 2), 2);
        if (length > size - at - 1)
            return FALSE;
    }
    gsize end = at + 1 + length, n_bytes = length ? length - 2 : 0;
    *segment = (Segment){marker, at - 1, end, data + end - n_bytes, n_bytes};
    return TRUE;
}

static gboolean
is_metadata (int marker)
{
    return (marker & ~15) == DP_MARKER_APP0 || marker == DP_MARKER_COMMENT;
}

/* A JFIF or Adobe segment says how to read the components, but only before the first scan. One that
 * comes later is left out, as it would change the colours once it was written at the front. */
static gboolean
names_colour_space (const Segment *segment)
{
    const char *name = segment->marker == DP_MARKER_APP0 ? "JFIF" : "Adobe";
    return (segment->marker == DP_MARKER_APP0 || segment->marker == DP_MARKER_ADOBE) &&
           segment->size >= sizeof "JFIF" && memcmp (segment->data, name, sizeof "JFIF") == 0;
}

static gboolean
is_frame (int marker)
{
    return marker == MARKER_JPEG_LS || ((marker & ~15) == MARKER_SOF0 && marker != MARKER_DHT &&
                                        marker != MARKER_JPG && marker != MARKER_DAC);
}

static gboolean
is_mpf (guint32 marker, const guint8 *data, gsize size)
{
    return marker == DP_MARKER_APP0 + 2 && size > sizeof MPF_PREFIX &&
           memcmp (data, MPF_PREFIX, sizeof MPF_PREFIX) == 0;
}

static gboolean
read_frame (DpImage *image, const Segment *frame, const DpLoadOptions *options, GError **error)
{
    if (frame->size < FRAME_BYTES || image->width)
        return dp_report_damage ("JPEG", "its frame header is wrong", FALSE, NULL, error);

    int precision = frame->data[0], n_components = frame->data[5];
    g_autofree char *kind = NULL;
    image->height = (int) dp_read_big_endian (frame->data + 1, 2);
    image->width = (int) dp_read_big_endian (frame->data + 3, 2);
    image->has_inks = n_components == 4;

    if ((frame->marker & 3) == 3)
        kind = g_strdup ("lossless");
    else if (frame->marker & 4)
        kind = g_strdup ("hierarchical");
    else if (precision != 8)
        kind = g_strdup_printf ("%d-bit", precision);
    else if (n_components != 1 && n_components != 3 && n_components != 4)
        kind = g_strdup_printf ("%d-channel", n_components);
    if (kind)
        return dp_image_fail (
            error, DP_ERROR_UNSUPPORTED,
            "%s JPEG is not supported; convert the picture to PNG, or to an ordinary "
            "8-bit JPEG",
            kind);
    if (!image->width || !image->height)
        return dp_report_damage ("JPEG", "its size is zero", FALSE, NULL, error);
    return dp_check_size (image->width, image->height, options, error);
}

static gboolean
check_scans (int n_scans, GError **error)
{
    return n_scans <= DP_MAX_JPEG_SCANS ||
           dp_image_fail (error, DP_ERROR_LIMIT,
                          "the JPEG is past the limit of %d scans; rewrite it with jpegtran",
                          DP_MAX_JPEG_SCANS);
}

DpImage *
dp_jpeg_read_markers (GBytes *file, const DpLoadOptions *options, GError **error)
{
    g_autoptr (DpImage) image = dp_image_new (0, 0, dp_metadata_new (DP_FORMAT_JPEG));
    DpMetadata *metadata = image->metadata;
    Segment segment = {0};
    gsize mpf_origin = 0, size = g_bytes_get_size (file);
    int n_scans = 0;

    while (segment.marker != MARKER_EOI && next_segment (file, &segment)) {
        gsize offset = segment.end - segment.size;
        if (is_metadata (segment.marker) && !(n_scans && names_colour_space (&segment)))
            dp_metadata_add (metadata, segment.marker, FALSE,
                             g_bytes_new_from_bytes (file, offset, segment.size));
        if (segment.marker == MARKER_JUMBF && memmem (segment.data, segment.size, "jumdc2pa", 8))
            dp_image_add_loss (image, DP_LOSS_SIGNATURE);
        if (!mpf_origin && is_mpf (segment.marker, segment.data, segment.size))
            mpf_origin = offset + sizeof MPF_PREFIX;
        n_scans += segment.marker == MARKER_SOS;
        if (!dp_metadata_check (metadata, 0, error) || !check_scans (n_scans, error) ||
            (is_frame (segment.marker) && !read_frame (image, &segment, options, error)))
            return NULL;
    }
    gboolean whole = segment.marker == MARKER_EOI, has_pixels = image->width && n_scans;
    if ((!whole || !has_pixels) &&
        !dp_report_damage ("JPEG", whole ? "it has no pixels" : "it is truncated",
                           options->salvage && has_pixels, &image->warning, error))
        return NULL;

    if (whole && segment.end < size)
        metadata->trailer = g_bytes_new_from_bytes (file, segment.end, size - segment.end);
    if (mpf_origin)
        metadata->mpf_distance = segment.end - mpf_origin;
    image->jpeg = g_bytes_ref (file);
    image->decode = dp_jpeg_decode;
    return g_steal_pointer (&image);
}

/* Appends everything between SOI and the trailer except the metadata. */
static void
append_scans (DpBuffer *buffer, GBytes *file)
{
    gsize size, copied = 2;
    const guint8 *data = g_bytes_get_data (file, &size);
    Segment segment = {.end = copied};

    while (segment.marker != MARKER_EOI && next_segment (file, &segment))
        if (is_metadata (segment.marker)) {
            dp_buffer_append (buffer, data + copied, segment.start - copied);
            copied = segment.end;
        }
    dp_buffer_append (buffer, data + copied,
                      (segment.marker == MARKER_EOI ? segment.end : size) - copied);
}

DpImage *
dp_jpeg_image_new (GBytes *file, const DpMetadata *metadata, GError **error)
{
    g_auto (DpBuffer) buffer = {0};
    gsize mpf_origin = 0, mpf_size = 0;

    dp_buffer_reserve (&buffer, g_bytes_get_size (file) + metadata->n_bytes);
    dp_buffer_append (&buffer, (guint8[]){0xFF, MARKER_SOI}, 2);
    for (guint i = 0; i < metadata->records->len; i++) {
        const DpRecord *record = dp_metadata_record (metadata, i);
        gsize size;
        const guint8 *data = g_bytes_get_data (record->data, &size);
        guint8 head[4] = {0xFF, (guint8) record->type};

        dp_write_big_endian (head + 2, 2, (guint32) size + 2);
        dp_buffer_append (&buffer, head, sizeof head);
        if (!mpf_origin && is_mpf (record->type, data, size)) {
            mpf_origin = buffer.size + sizeof MPF_PREFIX;
            mpf_size = size - sizeof MPF_PREFIX;
        }
        dp_buffer_append (&buffer, data, size);
    }
    append_scans (&buffer, file);
    if (mpf_origin && !buffer.failed)
        dp_mpf_relocate (buffer.data + mpf_origin, mpf_size, buffer.size,
                         (gssize) (buffer.size - mpf_origin - metadata->mpf_distance));
    dp_buffer_append_bytes (&buffer, metadata->trailer);

    g_autoptr (GBytes) joined = dp_buffer_finish (&buffer, error);
    return joined ? dp_jpeg_read_markers (joined, DP_TRUSTING_OPTIONS, error) : NULL;
}
