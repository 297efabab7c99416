/* Marks a picture, damages it as a messenger would, and reads the message back, all in memory.
 *
 *   cc mark-in-memory.c $(pkg-config --cflags --libs dirtypaper) -o mark-in-memory
 *   ./mark-in-memory PICTURE MESSAGE */
#include <dirtypaper.h>

#include <stdio.h>
#include <string.h>

static DpMark *
mark_picture (const char *path, const DpKey *key, const char *message, GError **error)
{
    /* dp_image_new_from_data and dp_image_new_from_pixels take what is in memory already. */
    g_autoptr (DpImage) image = dp_image_new_from_file (path, NULL, error);
    g_autoptr (DpEmbedOptions) options = dp_embed_options_new ();
    if (!image || !dp_embed_options_set_survive (options, "social", error))
        return NULL;
    return dp_embed (image, key, message, strlen (message), options, error);
}

static DpReading *
send_and_read (const DpMark *mark, const DpKey *key, GError **error)
{
    g_autoptr (DpImage) sent = dp_attack (dp_mark_get_image (mark), "resize:0.5+jpeg:75", 1, error);
    return sent ? dp_extract (sent, key, NULL, error) : NULL;
}

int
main (int argc, char **argv)
{
    if (argc != 3) {
        fputs ("Usage: mark-in-memory PICTURE MESSAGE\n", stderr);
        return 2;
    }
    g_autoptr (GError) error = NULL;
    g_autoptr (DpKey) key = dp_key_new_random ();
    g_autoptr (DpMark) mark = mark_picture (argv[1], key, argv[2], &error);
    g_autoptr (DpReading) reading = mark ? send_and_read (mark, key, &error) : NULL;
    if (!reading) {
        fprintf (stderr, "%s: %s\n", argv[1], error->message);
        return g_error_matches (error, DP_ERROR, DP_ERROR_NO_ROOM) ? 1 : 2;
    }

    /* These are the bytes to save or serve. */
    GBytes *file = dp_mark_get_file (mark);
    printf ("marked at %.1f dB; the file has %zu bytes\n", dp_mark_get_psnr_db (mark),
            g_bytes_get_size (file));

    /* A picture without a mark is no error: its reading has no message. */
    GBytes *message = dp_reading_get_message (reading);
    if (!message) {
        puts ("no mark");
        return 1;
    }
    gsize size;
    const char *text = g_bytes_get_data (message, &size);
    printf ("read back: %.*s\n", (int) size, size ? text : "");
    return 0;
}
