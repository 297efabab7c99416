/* The public side of marking a picture. */
#include "base/error.h"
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

static DpProof *try_list (const DpCanvas *canvas, const char *list, GBytes *message, gboolean last,
                          GError **error);

/* Finds the toughest preset that does no other harm than @list, and that @message survives. */
static const char *
find_milder_preset (const DpCanvas *canvas, const char *list, GBytes *message, GError **error)
{
    for (gsize i = 0; i < G_N_ELEMENTS (presets) && !*error; i++) {
        if (g_str_equal (presets[i], list) || harm_of (presets[i]) & ~harm_of (list))
            continue;
        g_autoptr (DpProof) proof = try_list (canvas, presets[i], message, FALSE, error);
        if (proof)
            return presets[i];
    }
    return NULL;
}

static void
refuse (DpEmbedder *embedder, const DpCanvas *canvas, const char *list, GBytes *message,
        GError **error)
{
    gsize size = g_bytes_get_size (message), capacity;
    if (!dp_embedder_capacity (embedder, size, &capacity, error))
        return;
    const char *preset = find_milder_preset (canvas, list, message, error);
    if (*error)
        return;

    const DpEmbedOptions *options = canvas->options;
    guint harm = harm_of (list);
    gboolean is_unfit = g_str_equal (options->scheme, "binary") && harm & ~DP_HARM_BITS;
    char number[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd (number, sizeof number, "%g", dp_embed_options_least_psnr_db (options));
    g_autoptr (GString) text = g_string_new (NULL);
    if (capacity)
        g_string_printf (text, "%zu bytes do not survive \"%s\" at %s dB; %zu %s.", size, list,
                         number, capacity, capacity == 1 ? "does" : "do");
    else
        g_string_printf (text, "no message survives \"%s\" in this picture at %s dB.", list,
                         number);
    if (is_unfit)
        g_string_append (text, " The binary scheme survives only flipped bits.");
    if (preset)
        g_string_append_printf (text, " This message does survive \"%s\".", preset);
    g_set_error_literal (error, DP_ERROR, DP_ERROR_NO_ROOM, text->str);

    guint remedies = (capacity ? DP_REMEDY_SHORTER_MESSAGE : 0) |
                     (is_unfit ? 0 : DP_REMEDY_LOWER_PSNR) |
                     (g_str_equal (options->scheme, "auto") ? 0 : DP_REMEDY_OTHER_SCHEME) |
                     (preset ? DP_REMEDY_MILDER_ATTACKS : DP_REMEDY_LARGER_PICTURE);
    dp_error_detail (error, (DpErrorDetails){remedies, capacity, .preset = preset});
}

/* If this is the @last hope, finding no mark is an error. */
static DpProof *
try_list (const DpCanvas *canvas, const char *list, GBytes *message, gboolean last, GError **error)
{
    g_autoptr (DpEmbedder) embedder = dp_embedder_new (canvas, list, error);
    DpProof *proof = embedder ? dp_embedder_mark (embedder, message, error) : NULL;
    if (!proof && !*error && last)
        refuse (embedder, canvas, list, message, error);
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
    return 10 * log10 (255 * 255 / mark->proof->mse);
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
