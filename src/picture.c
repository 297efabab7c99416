#include "picture.h"

#include "kit/console.h"
#include "kit/input.h"
#include "kit/output.h"

#include <stdio.h>
#include <string.h>

#define MAX_FILE_BYTES ((gsize) G_MAXINT32)

typedef struct {
    const char *ending;
    DpFormat format; /* DP_FORMAT_SAME for those that cannot be written */
} Ending;

static const Ending endings[] = {
    {"png", DP_FORMAT_PNG},   {"jpg", DP_FORMAT_JPEG},  {"jpeg", DP_FORMAT_JPEG},
    {"jpe", DP_FORMAT_JPEG},  {"jfif", DP_FORMAT_JPEG}, {"webp", DP_FORMAT_SAME},
    {"heic", DP_FORMAT_SAME}, {"heif", DP_FORMAT_SAME}, {"avif", DP_FORMAT_SAME},
    {"jxl", DP_FORMAT_SAME},  {"gif", DP_FORMAT_SAME},  {"bmp", DP_FORMAT_SAME},
    {"tif", DP_FORMAT_SAME},  {"tiff", DP_FORMAT_SAME},
};

static const Ending *
find_ending (const char *ending)
{
    for (gsize i = 0; i < G_N_ELEMENTS (endings); i++)
        if (g_ascii_strcasecmp (ending, endings[i].ending) == 0)
            return &endings[i];
    return NULL;
}

static const Ending *
ending_of (const char *path)
{
    const char *dot = strrchr (path, '.');
    return dot ? find_ending (dot + 1) : NULL;
}

void
option_max_pixels (CommandLine *line, guint64 *max_pixels)
{
    option_count (line, "max-pixels", "N", 1, G_MAXINT64, max_pixels,
                  "Refuse larger pictures (256000000)");
}

DpImage *
picture_load (const char *path, guint64 max_pixels, gboolean salvage, GError **error)
{
    g_autoptr (DpLoadOptions) options = dp_load_options_new ();
    if (max_pixels)
        dp_load_options_set_max_pixels (options, max_pixels);
    dp_load_options_set_salvage (options, salvage);

    g_autoptr (GBytes) content = input_read (path, MAX_FILE_BYTES, "a picture", error);
    if (!content)
        return NULL;
    g_autoptr (GError) cause = NULL;
    DpImage *image = dp_image_new_from_data (g_bytes_get_data (content, NULL),
                                             g_bytes_get_size (content), options, &cause);
    if (!image)
        g_set_error (
            error, cause->domain, cause->code, "%s: %s%s", input_name (path), cause->message,
            g_str_has_suffix (cause->message, "raise the limit") ? " with --max-pixels" : "");
    return image;
}

gboolean
picture_save (const DpImage *image, const char *path, DpFormat format, int quality, gboolean force,
              GError **error)
{
    g_autoptr (GBytes) file = dp_image_encode (image, format, quality, error);
    if (!file)
        g_prefix_error (error, "%s: ", path);
    return file && output_write_bytes (path, file, force, error);
}

void
option_format (CommandLine *line, FormatOptions *options)
{
    option_text (line, "format", 0, "NAME", &options->name,
                 "Write png or jpeg (as OUT's name says, or else as IN is)");
    option_count (line, "quality", "Q", 1, 100, &options->quality,
                  "JPEG quality, for a picture that becomes a JPEG");
}

gboolean
picture_choose_format (const char *name, const char *path, DpFormat *format, GError **error)
{
    const Ending *ending = name ? find_ending (name) : path ? ending_of (path) : NULL;
    *format = ending ? ending->format : DP_FORMAT_SAME;
    if (*format != DP_FORMAT_SAME)
        return TRUE;
    if (name)
        return fail (error, "--format takes png or jpeg, not \"%s\"", name);
    return !ending || fail (error,
                            "%s: only PNG and JPEG can be written. End the name in .png or "
                            ".jpg.",
                            path);
}

char *
picture_rename (const char *path, DpFormat format)
{
    const Ending *ending = ending_of (path);
    if (!ending || (ending->format != DP_FORMAT_SAME &&
                    (format == DP_FORMAT_SAME || format == ending->format)))
        return g_strdup (path);
    return g_strdup_printf ("%.*s%s", (int) (strlen (path) - strlen (ending->ending)), path,
                            format == DP_FORMAT_JPEG ? "jpg" : "png");
}

gboolean
picture_is_likely (const char *path)
{
    if (ending_of (path))
        return TRUE;
    char start[12] = {0};
    FILE *file = fopen (path, "rbe");
    if (!file)
        return FALSE;
    gboolean whole = fread (start, sizeof start, 1, file) == 1;
    fclose (file);
    return whole && (memcmp (start, "\x89PNG", 4) == 0 || memcmp (start, "\xff\xd8\xff", 3) == 0 ||
                     memcmp (start + 8, "WEBP", 4) == 0);
}
