#include "image/jpeg/codec.h"

#include "image/errors.h"

#include <jerror.h>
#include <setjmp.h>
#include <stdlib.h>

typedef struct {
    struct jpeg_error_mgr manager;
    jmp_buf exit;
    char **warning;
    char cause[JMSG_LENGTH_MAX];
} Guard;

static void
on_error (j_common_ptr codec)
{
    Guard *guard = (Guard *) codec->err;

    guard->manager.format_message (codec, guard->cause);
    longjmp (guard->exit, 1);
}

/* Cameras and editors write these oddities into files whose pixels are whole. */
static gboolean
is_harmless (j_decompress_ptr decoder)
{
    switch (decoder->err->msg_code) {
    case JWRN_ADOBE_XFORM:
    case JWRN_JFIF_MAJOR:
    case JWRN_NOT_SEQUENTIAL:
        return TRUE;
    case JWRN_EXTRANEOUS_DATA: /* Unless they are padding, bytes after a scan mean damage. */
        return decoder->input_scan_number == 0 || decoder->src->next_input_byte[-1] == 0;
    default:
        return FALSE;
    }
}

static void
on_message (j_common_ptr codec, int level)
{
    Guard *guard = (Guard *) codec->err;

    if (level >= 0 || !codec->is_decompressor || is_harmless ((j_decompress_ptr) codec))
        return;
    if (!guard->warning)
        on_error (codec);
    guard->manager.format_message (codec, guard->cause);
    dp_report_damage ("JPEG", guard->cause, TRUE, guard->warning, NULL);
}

static struct jpeg_error_mgr *
guard_init (Guard *guard, char **warning)
{
    jpeg_std_error (&guard->manager);
    guard->manager.error_exit = on_error;
    guard->manager.emit_message = on_message;
    guard->warning = warning;
    return &guard->manager;
}

static gboolean
try_decoder (j_decompress_ptr decoder, GBytes *file, DpJpegRead work, gpointer data, GError **error)
{
    if (setjmp (((Guard *) decoder->err)->exit))
        return FALSE;
    jpeg_create_decompress (decoder);
    jpeg_mem_src (decoder, g_bytes_get_data (file, NULL), g_bytes_get_size (file));
    jpeg_read_header (decoder, TRUE);
    work (decoder, data, error);
    return TRUE;
}

gboolean
dp_jpeg_run_decoder (GBytes *file, DpJpegRead work, gpointer data, char **warning, GError **error)
{
    Guard guard;
    struct jpeg_decompress_struct decoder = {.err = guard_init (&guard, warning)};
    GError *failure = NULL;

    if (!try_decoder (&decoder, file, work, data, &failure)) {
        if (guard.manager.msg_code == JERR_OUT_OF_MEMORY)
            g_set_error_literal (&failure, DP_ERROR, DP_ERROR_LIMIT,
                                 "not enough memory to decode the JPEG");
        else
            dp_report_damage ("JPEG", guard.cause, FALSE, NULL, &failure);
    }
    jpeg_destroy_decompress (&decoder);
    if (failure)
        g_propagate_error (error, failure);
    return !failure;
}

static gboolean
try_encoder (j_compress_ptr encoder, guint8 **file, unsigned long *size, DpJpegWrite work,
             gconstpointer data)
{
    if (setjmp (((Guard *) encoder->err)->exit))
        return FALSE;
    jpeg_create_compress (encoder);
    jpeg_mem_dest (encoder, file, size);
    work (encoder, data);
    return TRUE;
}

GBytes *
dp_jpeg_run_encoder (DpJpegWrite work, gconstpointer data, GError **error)
{
    Guard guard;
    struct jpeg_compress_struct encoder = {.err = guard_init (&guard, NULL)};
    guint8 *file = NULL;
    unsigned long size = 0;
    gboolean written = try_encoder (&encoder, &file, &size, work, data);

    /* Until the destination is ended, @file may point to a block that libjpeg has outgrown. */
    if (!written && file)
        encoder.dest->term_destination (&encoder);
    jpeg_destroy_compress (&encoder);
    if (written)
        return g_bytes_new_take (g_realloc (file, size), size);
    free (file);
    return dp_image_error (
        error, guard.manager.msg_code == JERR_OUT_OF_MEMORY ? DP_ERROR_LIMIT : DP_ERROR_UNSUPPORTED,
        "the JPEG could not be made (%s); try PNG", guard.cause);
}
