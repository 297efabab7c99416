#include "embed/support.h"

#include "base/stream.h"

#include <glib/gstdio.h>
#include <string.h>

#define ATTACK_SEED 77

DpImage *
make_host (guint width, guint height, guint seed)
{
    g_autoptr (GError) error = NULL;
    g_autofree char *path = NULL;
    g_close (g_file_open_tmp ("host-XXXXXX.png", &path, &error), NULL);
    g_autofree char *built =
        g_test_build_filename (G_TEST_BUILT, "..", "samples", "make-host", NULL);
    g_autofree char *program = g_shell_quote (built), *quoted = g_shell_quote (path);
    g_autofree char *command =
        g_strdup_printf ("%s %s %u %u %u", program, quoted, width, height, seed);
    int status;
    g_spawn_command_line_sync (command, NULL, NULL, &status, &error);
    g_assert_no_error (error);

    DpImage *image = dp_image_new_from_file (path, NULL, &error);
    g_assert_no_error (error);
    g_unlink (path);
    return image;
}

DpImage *
make_blank (guint width, guint height, guint8 level)
{
    g_autofree guint8 *pixels = g_malloc ((gsize) 3 * width * height);
    memset (pixels, level, (gsize) 3 * width * height);
    return dp_image_new_from_pixels (pixels, width, height, 3, (gsize) 3 * width, NULL);
}

GBytes *
make_message (gsize size, guint seed)
{
    DpStream stream;
    guint8 *data = g_malloc (size);
    dp_stream_init_public (&stream, seed, "test", 0);
    for (gsize i = 0; i < size; i++)
        data[i] = (guint8) dp_stream_word (&stream);
    return g_bytes_new_take (data, size);
}

DpKey *
make_key (guint seed)
{
    g_autoptr (GBytes) secret = make_message (DP_KEY_BYTES, ~seed);
    return dp_key_new_from_secret (g_bytes_get_data (secret, NULL));
}

DpEmbedOptions *
make_options (const char *survive, double psnr_db)
{
    DpEmbedOptions *options = dp_embed_options_new ();
    g_assert_true (!survive || dp_embed_options_set_survive (options, survive, NULL));
    g_assert_true (psnr_db == 0 || dp_embed_options_set_psnr (options, psnr_db, NULL));
    return options;
}

DpMark *
try_embed (const DpImage *host, const DpKey *key, GBytes *message, const DpEmbedOptions *options,
           GError **error)
{
    return dp_embed (host, key, g_bytes_get_data (message, NULL), g_bytes_get_size (message),
                     options, error);
}

DpMark *
embed (const DpImage *host, const DpKey *key, GBytes *message, const char *survive, double psnr_db)
{
    g_autoptr (GError) error = NULL;
    g_autoptr (DpEmbedOptions) options = make_options (survive, psnr_db);
    DpMark *mark = try_embed (host, key, message, options, &error);
    g_assert_no_error (error);
    return mark;
}

DpReading *
read_after (const DpImage *image, const char *chain, const DpKey *key)
{
    g_autoptr (GError) error = NULL;
    g_autoptr (DpImage) attacked = dp_attack (image, chain, ATTACK_SEED, &error);
    g_assert_no_error (error);
    DpReading *reading = dp_extract (attacked, key, NULL, &error);
    g_assert_no_error (error);
    return reading;
}

void
assert_reads (const DpImage *image, const char *chain, const DpKey *key, GBytes *message)
{
    g_autoptr (DpReading) reading = read_after (image, chain, key);
    GBytes *found = dp_reading_get_message (reading);
    if (found && message ? !g_bytes_equal (found, message) : found != message)
        g_error ("after %s, %s message was read", chain, found ? "an unexpected" : "no");
}
