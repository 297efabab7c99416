/* What worker.js calls in the module. It makes one key and reads one picture with it. */
#include "dirtypaper.h"
#include "kit/trim.h"
#include "web/worker.h"

#include <string.h>

EXPORTED ("allocate") void *reader_allocate (gsize size);
EXPORTED ("defaultKey") DpKey *reader_default_key (void);
EXPORTED ("parseKey") DpKey *reader_parse_key (const void *data, gsize size);
EXPORTED ("deriveKey") DpKey *reader_derive_key (char *typed);
EXPORTED ("read")
void reader_read (guint32 *pixels, guint width, guint height, const char *order, const DpKey *key);

static gpointer
or_fail (gpointer result, GError *const *error)
{
    if (!result)
        worker_fail ((*error)->message);
    return result;
}

void *
reader_allocate (gsize size)
{
    return g_malloc (MAX (size, 1));
}

DpKey *
reader_default_key (void)
{
    return dp_key_new_default ();
}

DpKey *
reader_parse_key (const void *data, gsize size)
{
    GError *error = NULL;
    return or_fail (dp_key_new_from_data (data, size, &error), &error);
}

/* The passphrase is trimmed as the program trims it. */
DpKey *
reader_derive_key (char *typed)
{
    GError *error = NULL;
    const char *passphrase = trim_unseen (typed);
    if (strstr (passphrase, "dirtypaper-key-1:"))
        worker_fail ("this is the text of a key file; choose the file itself");
    return or_fail (dp_key_new_from_passphrase (passphrase, &error), &error);
}

/* A browser replaces its first, slow code for a function only between calls, so the loops over the
 * pixels take a row at a time. */
#define BY_ROW static __attribute__ ((noinline))

typedef struct {
    gboolean is_bgr, has_colour, has_alpha;
} Channels;

BY_ROW void
survey_row (const guint32 *pixels, gsize width, Channels *channels)
{
    guint32 differences = 0, common = G_MAXUINT32;
    for (gsize x = 0; x < width; x++) {
        differences |= pixels[x] ^ pixels[x] >> 8;
        common &= pixels[x];
    }
    channels->has_colour |= (differences & 0xffff) != 0;
    channels->has_alpha |= common >> 24 != 0xff;
}

/* Each store runs over into the next pixel's place, but never past what has been read. */
BY_ROW void
pack_row (guint32 *pixels, gsize width, Channels channels, guint n_channels)
{
    for (gsize x = 0; x < width; x++) {
        guint32 pixel = pixels[x];
        if (!channels.has_colour)
            pixel >>= 16;
        else if (channels.is_bgr)
            pixel = (pixel & 0xff00ff00) | (pixel >> 16 & 0xff) | (pixel & 0xff) << 16;
        memcpy ((guint8 *) pixels + x * n_channels, &pixel, sizeof pixel);
    }
}

/* A browser gives four channels whatever the file had, but the bits layout counts a grey pixel
 * once. This drops the channels that say nothing from each row, and returns how many are left. */
static guint
pack_pixels (guint32 *pixels, gsize width, gsize height, const char *order)
{
    Channels channels = {.is_bgr = order[0] == 'B'};
    for (gsize y = 0; y < height; y++)
        survey_row (pixels + y * width, width, &channels);
    guint n_channels = (channels.has_colour ? 3 : 1) + (channels.has_alpha && order[3] == 'A');
    for (gsize y = 0; y < height; y++)
        pack_row (pixels + y * width, width, channels, n_channels);
    return n_channels;
}

static gboolean
hear_progress (double done, G_GNUC_UNUSED const char *stage, G_GNUC_UNUSED gpointer data)
{
    worker_progress (done);
    return TRUE;
}

/* Takes @pixels, whose @order is "RGBA", "BGRA", "RGBX" or "BGRX". */
void
reader_read (guint32 *pixels, guint width, guint height, const char *order, const DpKey *key)
{
    GError *error = NULL;
    guint n_channels = pack_pixels (pixels, width, height, order);
    g_autoptr (DpImage) image = or_fail (
        dp_image_new_from_pixels ((guint8 *) pixels, width, height, n_channels, 4 * width, &error),
        &error);
    g_free (pixels);

    g_autoptr (DpExtractOptions) options = dp_extract_options_new ();
    dp_extract_options_set_progress (options, hear_progress, NULL);
    g_autoptr (DpReading) reading = or_fail (dp_extract (image, key, options, &error), &error);
    GBytes *message = dp_reading_get_message (reading);
    if (!message) {
        worker_not_found (dp_reading_get_format (reading));
        return;
    }
    DpRectangle region = dp_reading_get_region (reading);
    worker_found (g_bytes_get_data (message, NULL), g_bytes_get_size (message),
                  dp_reading_get_layout (reading), dp_reading_get_correction (reading),
                  dp_reading_get_margin_db (reading), region.x, region.y, region.width,
                  region.height);
}
