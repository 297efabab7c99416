#include "picture.h"

#include "kit/console.h"
#include "kit/input.h"
#include "kit/output.h"

#include <stdio.h>
#include <string.h>

#define SIGNATURE_BYTES 64

static DpFormat
format_of_name (const char *path)
{
    const char *dot = path ? strrchr (path, '.') : NULL;
    return dot ? dp_format_from_ending (dot + 1) : DP_FORMAT_SAME;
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
    dp_load_options_set_max_pixels_label (options, "--max-pixels");
    dp_load_options_set_salvage (options, salvage);

    g_autoptr (GBytes) content =
        input_read (path, MIN (DP_MAX_FILE_BYTES, G_MAXSSIZE), "a picture", error);
    if (!content)
        return NULL;
    DpImage *image = dp_image_new_from_data (g_bytes_get_data (content, NULL),
                                             g_bytes_get_size (content), options, error);
    if (!image)
        g_prefix_error (error, "%s: ", input_name (path));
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
    option_text (
        line, "format", 0, "NAME", &options->name,
        "Write png, jpeg, webp, heic, avif, jxl or tiff (as OUT's name says, or as IN is)");
    option_count (line, "quality", "Q", 1, 100, &options->quality,
                  "Quality of a WebP, HEIC, AVIF or JPEG XL, or of a new JPEG");
}

gboolean
picture_choose_format (const char *name, const char *path, DpFormat *format, GError **error)
{
    g_autoptr (GError) cause = NULL;
    *format = name ? dp_format_from_ending (name) : format_of_name (path);
    if ((!name && *format == DP_FORMAT_SAME) || dp_format_can_write (*format, &cause))
        return TRUE;
    if (name && *format == DP_FORMAT_SAME)
        return fail (error, "--format takes png, jpeg, webp, heic, avif, jxl or tiff, not \"%s\"",
                     name);
    return fail (error, "%s: %s", name ? "--format" : path, cause->message);
}

char *
picture_rename (const char *path, DpFormat format)
{
    DpFormat named = format_of_name (path);
    if (format == DP_FORMAT_SAME)
        format = dp_format_get_default_output (named);
    if (named == DP_FORMAT_SAME || named == format)
        return g_strdup (path);
    return g_strdup_printf ("%.*s.%s", (int) (strrchr (path, '.') - path), path,
                            dp_format_get_ending (format));
}

gboolean
picture_is_likely (const char *path)
{
    if (format_of_name (path) != DP_FORMAT_SAME)
        return TRUE;
    char start[SIGNATURE_BYTES];
    FILE *file = fopen (path, "rbe");
    if (!file)
        return FALSE;
    gsize size = fread (start, 1, sizeof start, file);
    fclose (file);
    /* Under another name, a TIFF is most likely a camera's raw file. */
    DpFormat format = dp_format_from_data (start, size);
    return format != DP_FORMAT_SAME && format != DP_FORMAT_TIFF;
}
