#include "embed/sample.h"

#include "embed/embedder.h"
#include "image/mosaic.h"
#include "mark/envelope.h"

#include <math.h>

#define COLUMNS 32
#define ROWS 20
/* A picture is sampled if it has this many times the mosaic's area. */
#define LEAST_RATIO 3
/* This allows for a sample that is kinder than the picture. */
#define SAFETY 0.95
/* A code for fewer bytes says little about a long one. */
#define LEAST_SAMPLE_BYTES 100
/* A shorter message is quick to prove on the whole picture, and a scaled mark may suit it better.
 */
#define LEAST_BYTES 24000

/* Steps that mix neighbouring blocks would also mix the squares of a mosaic. */
static gboolean
is_blockwise (const char *list)
{
    g_auto (GStrv) chains = dp_attack_expand (list, NULL);
    g_autofree char *steps = g_strjoinv ("+", chains);
    return g_regex_match_simple ("^((none|jpeg|noise|gain|gamma|flatten)(:[^+]*)?(\\+|$))+$", steps,
                                 0, 0);
}

static gpointer
make_sample (gconstpointer data, GError **error)
{
    const DpCanvas *canvas = data;
    const DpImage *whole = canvas->image;
    g_autoptr (DpImage) mosaic = dp_image_mosaic (whole, COLUMNS, ROWS, error);
    if (!mosaic)
        return NULL;
    g_autoptr (DpImage) original = whole == canvas->original
                                       ? dp_image_ref (mosaic)
                                       : dp_image_mosaic (canvas->original, COLUMNS, ROWS, error);
    return original ? dp_canvas_new_sample (canvas, original, mosaic) : NULL;
}

/* Gives the longest message, of at most @size bytes, that fills a class of envelopes. */
static gsize
round_down (gsize size)
{
    guint size_class = dp_class_of_size (size + DP_ENVELOPE_OVERHEAD + 1) - 1;
    return dp_size_of_class (size_class) - DP_ENVELOPE_OVERHEAD;
}

gsize
dp_sample_capacity (const DpRequest *request, const char *list, GError **error)
{
    static const DpMemoType type = {make_sample, (GDestroyNotify) dp_canvas_free};
    const DpImage *image = request->canvas->image;
    DpFormat format = dp_image_get_format (image);
    guint columns = dp_image_get_width (image) / DP_MOSAIC_SIDE;
    guint rows = dp_image_get_height (image) / DP_MOSAIC_SIDE;
    double ratio = (double) columns * rows / (COLUMNS * ROWS);
    if (ratio < LEAST_RATIO || (format != DP_FORMAT_JPEG && format != DP_FORMAT_PNG) ||
        g_str_equal (request->options->scheme, "binary") || !is_blockwise (list))
        return 0;

    const DpCanvas *canvas =
        dp_memo_get (request->canvas->memo, &type, request->canvas, error, "sample");
    DpRequest sample;
    if (!canvas || !dp_request_init (&sample, canvas, request->options, request->progress, NULL))
        return 0;
    g_autoptr (DpEmbedder) embedder = dp_embedder_new (&sample, list, error);
    /* The search may go two classes past the size that stands for the longest message. */
    gsize too_large = (gsize) (1.06 * DP_MAX_MESSAGE_BYTES / (SAFETY * ratio)), bytes;
    if (!embedder || !dp_embedder_capacity (embedder, too_large, &bytes, error))
        return 0;
    double scaled = MIN (SAFETY * ratio * (double) bytes, DP_MAX_MESSAGE_BYTES);
    g_debug ("%zu bytes on the sample stand for %.0f", bytes, scaled);
    return bytes < LEAST_SAMPLE_BYTES || scaled < LEAST_BYTES ? 0 : round_down ((gsize) scaled);
}
