/* dirtypaper attack: damages a picture as --survive and bench do. */
#include "commands.h"
#include "ending.h"
#include "kit/input.h"
#include "kit/output.h"
#include "kit/progress.h"
#include "picture.h"

static char *
find_chain (const char *list, GError **error)
{
    /* This names both a preset and a step, and here only the step can be meant. */
    if (g_str_equal (list, "camera"))
        return g_strdup (list);
    g_auto (GStrv) chains = dp_attack_expand (list, error);
    if (!chains)
        return NULL;
    if (g_strv_length (chains) == 1)
        return g_strdup (chains[0]);
    g_autofree char *choices = g_strjoinv (", ", chains);
    fail (error, "attack takes one chain, and \"%s\" has several. Choose from: %s", list, choices);
    return NULL;
}

static gboolean
adds_damage (const DpImage *damaged, DpFormat format, guint64 quality)
{
    if (format == DP_FORMAT_JPEG)
        return dp_image_get_format (damaged) != DP_FORMAT_JPEG;
    return quality != 100 && format != DP_FORMAT_SAME && format != DP_FORMAT_PNG &&
           format != DP_FORMAT_TIFF;
}

Status
command_attack (char **argv, GError **error)
{
    guint64 seed = 1, max_pixels = 0;
    gboolean force = FALSE;
    FormatOptions options = {0};
    g_autoptr (CommandLine) line = command_line_new (
        "CHAIN IN OUT",
        "Damages a picture by a chain of steps joined by \"+\", and drops its metadata. Steps:\n"
        "  none  jpeg:Q  mozjpeg:Q  webp:Q  avif:Q  noise:SIGMA  bsc:P  resize:F[:FILTER]  fit:PX\n"
        "  gain:F  gamma:G  contrast:F  hue:TURNS  grey  invert  blur:SIGMA  smooth:PX  "
        "flatten:COLOUR\n"
        "  crop:AREA  cutout:SIDE  cover:AREA  paste:AREA  stretch:F  rotate:DEG  roll:DEG\n"
        "  mirror  perspective:S  camera[:screen|:print] (a simulated photo)",
        "Example:\n  dirtypaper attack resize:0.5+jpeg:75 marked.png sent.jpg");
    option_count (line, "seed", "N", 0, G_MAXUINT64, &seed, "Seed of the random steps (1)");
    option_format (line, &options);
    option_flag (line, "force", 0, &force, "Replace OUT if it exists");
    option_max_pixels (line, &max_pixels);
    const char *const *operands = command_line_parse (line, argv, 3, 3, error);
    g_autofree char *chain = operands ? find_chain (operands[0], error) : NULL;
    if (!chain)
        return STATUS_TROUBLE;

    const char *input = operands[1], *output = operands[2];
    DpFormat format;
    if (!picture_choose_format (options.name, output, &format, error) ||
        !output_check_order (input, output, force, error) ||
        !output_check (output, force, (const char *[]){input, NULL}, error))
        return STATUS_TROUBLE;
    g_autoptr (DpImage) image = picture_load (input, max_pixels, FALSE, error);
    if (!image)
        return STATUS_TROUBLE;
    g_autoptr (Progress) progress = progress_new ("attack", 0, 1);
    g_autoptr (DpImage) damaged = dp_attack (image, chain, seed, error);
    if (!damaged) {
        g_prefix_error (error, "%s: ", input_name (input));
        return STATUS_TROUBLE;
    }
    if (!picture_save (damaged, output, format, (int) options.quality, force, error))
        return STATUS_TROUBLE;
    if (format == DP_FORMAT_SAME)
        note_unknown_ending (output, dp_image_get_format (damaged));
    if (adds_damage (damaged, format, options.quality))
        note ("%s: saving as %s added damage that is not in the chain; a PNG would not", output,
              dp_format_get_name (format));
    return STATUS_DONE;
}
