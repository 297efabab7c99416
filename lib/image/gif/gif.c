#include "image/gif/gif.h"

#include "image/buffer.h"

#include <gif_lib.h>
#include <string.h>

#define APPLICATION_BYTES 11
/* XMP is stored bare, and ends in a ramp that leads a reader of blocks out of it. */
#define XMP_RAMP_BYTES 257

/* clang-format off */
#define FUNCTIONS(F, to) \
    F (to, DGifCloseFile) \
    F (to, DGifExtensionToGCB) \
    F (to, DGifGetExtension) \
    F (to, DGifGetExtensionNext) \
    F (to, DGifGetImageDesc) \
    F (to, DGifGetLine) \
    F (to, DGifGetRecordType) \
    F (to, DGifOpen) \
    F (to, GifErrorString)
/* clang-format on */

static struct {
    FUNCTIONS (DP_DECLARE_POINTER, )
} giflib;

typedef struct {
    const DpLoadOptions *options;
    const guint8 *data;
    gsize size;
    gboolean ran_out;
    GifFileType *gif;
    DpMetadata *metadata;
    DpImage *image;
    int clear_index;
    GError *error; /* for any failure but damage */
} Reader;

static int
on_read (GifFileType *gif, GifByteType *data, int wanted)
{
    Reader *reader = gif->UserData;
    gsize size = MIN ((gsize) wanted, reader->size);

    memcpy (data, reader->data, size);
    reader->data += size;
    reader->size -= size;
    reader->ran_out |= size < (gsize) wanted;
    return (int) size;
}

static gboolean
is_application (const GifByteType *block, const char *name)
{
    return block && block[0] == APPLICATION_BYTES &&
           memcmp (block + 1, name, APPLICATION_BYTES) == 0;
}

/* Each block starts with its length. */
static gboolean
read_extension (Reader *reader)
{
    g_auto (DpBuffer) content = {0};
    GraphicsControlBlock control;
    GifByteType *block;
    int code;

    if (!giflib.DGifGetExtension (reader->gif, &code, &block))
        return FALSE;
    if (code == GRAPHICS_EXT_FUNC_CODE && block &&
        giflib.DGifExtensionToGCB (block[0], block + 1, &control))
        reader->clear_index = control.TransparentColor;
    DpKind kind = code == COMMENT_EXT_FUNC_CODE           ? DP_KIND_COMMENT
                  : is_application (block, "ICCRGBG1012") ? DP_KIND_ICC
                  : is_application (block, "XMP DataXMP") ? DP_KIND_XMP
                                                          : DP_N_KINDS;
    for (gboolean is_name = kind != DP_KIND_COMMENT; block; is_name = FALSE) {
        gboolean is_bare = kind == DP_KIND_XMP;
        if (!is_name && kind != DP_N_KINDS && content.size <= DP_MAX_METADATA_BYTES)
            dp_buffer_append (&content, block + !is_bare, block[0] + is_bare);
        if (!giflib.DGifGetExtensionNext (reader->gif, &block))
            return FALSE;
    }
    content.size -= kind == DP_KIND_XMP ? MIN (content.size, XMP_RAMP_BYTES) : 0;
    return dp_metadata_add_copy (reader->metadata, kind, content.data, content.size,
                                 &reader->error);
}

static void
paint_row (const Reader *reader, const ColorMapObject *map, const GifPixelType *indices, int y)
{
    const GifImageDesc *frame = &reader->gif->Image;
    const DpRaster *raster = reader->image->pixels;
    guint8 *out = dp_raster_row (raster, frame->Top + y) + (gsize) frame->Left * raster->n_channels;

    for (int x = 0; x < frame->Width; x++, out += raster->n_channels) {
        GifColorType colour =
            indices[x] < map->ColorCount ? map->Colors[indices[x]] : (GifColorType){0};
        guint8 pixel[] = {colour.Red, colour.Green, colour.Blue,
                          indices[x] == reader->clear_index ? 0 : 255};
        memcpy (out, pixel, raster->n_channels);
    }
}

/* What the frame leaves of the screen is clear, as browsers show it. */
static gboolean
read_frame (Reader *reader)
{
    static const int first_rows[] = {0, 4, 2, 1}, row_steps[] = {8, 8, 4, 2};
    GifFileType *gif = reader->gif;
    const GifImageDesc *frame = &gif->Image;

    if (!giflib.DGifGetImageDesc (gif))
        return FALSE;
    const ColorMapObject *map = frame->ColorMap ? frame->ColorMap : gif->SColorMap;
    int width = MAX (gif->SWidth, frame->Left + frame->Width);
    int height = MAX (gif->SHeight, frame->Top + frame->Height);
    if (!map || frame->Width < 1 || frame->Height < 1 ||
        !dp_check_size (width, height, reader->options, &reader->error))
        return FALSE;
    gboolean has_alpha = reader->clear_index != NO_TRANSPARENT_COLOR || frame->Width < width ||
                         frame->Height < height;
    DpRaster *raster = dp_raster_new (width, height, 3 + has_alpha, 8, &reader->error);
    if (!raster)
        return FALSE;
    reader->image = dp_image_new (width, height, dp_metadata_ref (reader->metadata));
    reader->image->pixels = raster;

    g_autofree GifPixelType *indices = g_malloc0 (frame->Width);
    for (int pass = 0; pass < (frame->Interlace ? 4 : 1); pass++)
        for (int y = first_rows[pass]; y < frame->Height;
             y += frame->Interlace ? row_steps[pass] : 1) {
            if (!giflib.DGifGetLine (gif, indices, frame->Width))
                return FALSE;
            paint_row (reader, map, indices, y);
        }
    return TRUE;
}

/* Reads up to the end, or up to a second frame. */
static gboolean
read_records (Reader *reader)
{
    GifRecordType type;

    while (giflib.DGifGetRecordType (reader->gif, &type)) {
        if (type == TERMINATE_RECORD_TYPE)
            return reader->image != NULL;
        if (type == IMAGE_DESC_RECORD_TYPE && reader->image)
            return dp_report_animation ("GIF", reader->options->salvage, &reader->image->warning,
                                        &reader->error);
        if (!(type == IMAGE_DESC_RECORD_TYPE ? read_frame : read_extension) (reader))
            break;
    }
    return FALSE;
}

static DpImage *
load (GBytes *file, const DpLoadOptions *options, GError **error)
{
    g_autoptr (DpMetadata) metadata = dp_metadata_new (DP_FORMAT_GIF);
    Reader reader = {options, g_bytes_get_data (file, NULL), g_bytes_get_size (file),
                     .metadata = metadata, .clear_index = NO_TRANSPARENT_COLOR};
    int code = 0;

    reader.gif = giflib.DGifOpen (&reader, on_read, &code);
    gboolean whole = reader.gif && read_records (&reader);
    g_autoptr (DpImage) image = reader.image;
    if (reader.gif) {
        code = reader.gif->Error;
        giflib.DGifCloseFile (reader.gif, NULL);
    }
    if (reader.error) {
        g_propagate_error (error, reader.error);
        return NULL;
    }
    const char *cause = reader.ran_out ? "it is truncated" : giflib.GifErrorString (code);
    if (!whole &&
        !dp_report_damage ("GIF", cause ? cause : "it has no pixels", options->salvage && image,
                           image ? &image->warning : NULL, error))
        return NULL;
    return g_steal_pointer (&image);
}

/* giflib has no call for its version, so this is the one that the build saw. */
static char *
get_version (void)
{
    return g_strdup_printf ("%d.%d.%d", GIFLIB_MAJOR, GIFLIB_MINOR, GIFLIB_RELEASE);
}

static const DpSymbol symbols[] = {FUNCTIONS (DP_LIST_SYMBOL, giflib){0}};
static DpLibrary library = {"giflib", GIF_SONAME, symbols, .get_version = get_version};

const DpFormatHandler dp_gif_handler = {.load = load, .library = &library};
