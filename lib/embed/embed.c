/* The public side of marking a picture. */
#include "embed/embedder.h"

#include <math.h>

static const char *const presets[] = {"edit", "social", "jpeg", "lossless"};

struct DpMark {
    DpProof *proof;
    char *survives;
    GPtrArray *notes;
};

/* The options' setter has checked @list. */
static guint
harm_of (const char *list)
{
    g_autoptr (GPtrArray) chains = dp_chains_parse (list, NULL);
    return dp_chains_harm (chains);
}

/* Says what to do besides shortening the message or lowering the PSNR. */
static const char *
suggest_relief (guint harm, const DpEmbedOptions *options)
{
    if (!g_str_equal (options->scheme, "auto"))
        return "try --scheme auto";
    if (harm & (DP_HARM_CUT | DP_HARM_WARP))
        return "try --survive social";
    if (harm & DP_HARM_SCALE)
        return "try --survive jpeg";
    return harm ? "try --survive lossless" : "use a larger picture";
}

static void
refuse (DpEmbedder *embedder, const DpEmbedOptions *options, const char *list, gsize size,
        GError **error)
{
    gsize capacity;
    if (!dp_embedder_capacity (embedder, size, &capacity, error))
        return;
    char number[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd (number, sizeof number, "%g", dp_embed_options_least_psnr_db (options));
    guint harm = harm_of (list);
    g_autofree char *advice =
        g_str_equal (options->scheme, "binary") && harm & ~DP_HARM_BITS
            ? g_strdup (
                  "The binary scheme survives only flipped bits; --scheme tcq-ira survives this")
            : g_strconcat (capacity ? "Shorten the message, lower" : "Lower", " --psnr, or ",
                           suggest_relief (harm, options), NULL);
    g_set_error (error, DP_ERROR, DP_ERROR_NO_ROOM,
                 "%zu %s not survive \"%s\" at %s dB; %zu %s.\n%s.", size,
                 size == 1 ? "byte does" : "bytes do", list, number, capacity,
                 capacity == 1 ? "does" : "do", advice);
}

/* If this is the @last hope, finding no mark is an error. */
static DpProof *
try_list (const DpCanvas *canvas, const char *list, GBytes *message, gboolean last, GError **error)
{
    g_autoptr (DpEmbedder) embedder = dp_embedder_new (canvas, list, error);
    DpProof *proof = embedder ? dp_embedder_mark (embedder, message, error) : NULL;
    if (!proof && !*error && last)
        refuse (embedder, canvas->options, list, g_bytes_get_size (message), error);
    return proof;
}

/* A mark is made on the picture as it looks on white. If it can, it also survives black. */
static DpProof *
try_backgrounds (const DpCanvas *canvas, const char *list, GBytes *message, gboolean last,
                 GError **error)
{
    if (!canvas->opacity)
        return try_list (canvas, list, message, last, error);
    g_autofree char *with_black = g_strconcat (list, ",flatten:black", NULL);
    /* A list that only flips bits is the binary scheme's, which does not stand flattening. */
    DpProof *proof = harm_of (list) == DP_HARM_BITS
                         ? NULL
                         : try_list (canvas, with_black, message, FALSE, error);
    if (!proof && !*error && (proof = try_list (canvas, list, message, last, error)))
        g_ptr_array_add (canvas->notes,
                         g_strdup ("the mark may not survive flattening onto black"));
    return proof;
}

DpMark *
dp_embed (const DpImage *image, const DpKey *key, const void *message, gsize size,
          const DpEmbedOptions *options, GError **error)
{
    if (size > DP_MAX_MESSAGE_BYTES) {
        g_set_error (error, DP_ERROR, DP_ERROR_LIMIT, "the message has %zu bytes; the limit is %d",
                     size, DP_MAX_MESSAGE_BYTES);
        return NULL;
    }
    options = dp_embed_options_or_defaults (options);
    g_autoptr (DpCanvas) canvas = dp_canvas_new (image, key, FALSE, options, error);
    if (!canvas)
        return NULL;

    g_autoptr (GBytes) bytes = g_bytes_new_static (message, size);
    gsize n_lists = options->survive ? 1 : G_N_ELEMENTS (presets);
    const char *list = NULL;
    DpProof *proof = NULL;
    GError *failure = NULL;
    for (gsize i = 0; i < n_lists && !proof && !failure; i++) {
        list = options->survive ? options->survive : presets[i];
        proof = try_backgrounds (canvas, list, bytes, i + 1 == n_lists, &failure);
    }
    if (!proof) {
        g_propagate_error (error, failure);
        return NULL;
    }

    DpMark *mark = g_new (DpMark, 1);
    *mark = (DpMark){proof, g_strdup (list), g_ptr_array_ref (canvas->notes)};
    g_ptr_array_add (mark->notes, NULL);
    return mark;
}

gboolean
dp_capacity (const DpImage *image, const DpEmbedOptions *options, gsize *bytes, GError **error)
{
    options = dp_embed_options_or_defaults (options);
    g_autoptr (DpKey) key = dp_key_new_default ();
    g_autoptr (GError) failure = NULL;
    g_autoptr (DpCanvas) canvas = dp_canvas_new (image, key, TRUE, options, &failure);
    const char *list = options->survive ? options->survive : "lossless";
    g_autoptr (DpEmbedder) embedder = canvas ? dp_embedder_new (canvas, list, &failure) : NULL;
    *bytes = 0;
    if (embedder ? dp_embedder_capacity (embedder, DP_MAX_MESSAGE_BYTES + 1, bytes, &failure)
                 : g_error_matches (failure, DP_ERROR, DP_ERROR_NO_ROOM))
        return TRUE;
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
}

void
dp_mark_free (DpMark *mark)
{
    if (!mark)
        return;
    dp_proof_free (mark->proof);
    g_free (mark->survives);
    g_ptr_array_unref (mark->notes);
    g_free (mark);
}

GBytes *
dp_mark_get_file (const DpMark *mark)
{
    return mark->proof->file;
}

const DpImage *
dp_mark_get_image (const DpMark *mark)
{
    return mark->proof->image;
}

double
dp_mark_get_psnr_db (const DpMark *mark)
{
    return 10 * log10 (255 * 255 * dp_image_visible_share (mark->proof->image) / mark->proof->mse);
}

const char *
dp_mark_get_scheme (const DpMark *mark)
{
    return mark->proof->scheme;
}

const char *
dp_mark_get_layout (const DpMark *mark)
{
    return mark->proof->layout_name;
}

const char *
dp_mark_get_survives (const DpMark *mark)
{
    return mark->survives;
}

double
dp_mark_get_margin_db (const DpMark *mark)
{
    return mark->proof->margin_db;
}

const char *const *
dp_mark_get_notes (const DpMark *mark)
{
    return (const char *const *) mark->notes->pdata;
}
