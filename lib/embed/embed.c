/* The public side of marking a picture. */
#include "base/error.h"
#include "embed/embedder.h"
#include "embed/grid/optional.h"
#include "embed/sample.h"

#include <math.h>

/* Making the canvas counts as this share of a call that also uses it. */
#define PREPARING_SHARE 0.15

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

static DpProof *try_list (const DpRequest *request, const char *list, GBytes *message,
                          gboolean last, GError **error);

/* Finds the toughest preset that does no other harm than @list, and that @message survives. */
static const char *
find_milder_preset (const DpRequest *request, const char *list, GBytes *message, GError **error)
{
    for (gsize i = 0; i < G_N_ELEMENTS (presets) && !*error; i++) {
        if (g_str_equal (presets[i], list) || harm_of (presets[i]) & ~harm_of (list))
            continue;
        gsize sampled = dp_sample_capacity (request, presets[i], error);
        g_autoptr (DpProof) proof =
            sampled || *error ? NULL : try_list (request, presets[i], message, FALSE, error);
        if (proof || (sampled && g_bytes_get_size (message) <= sampled))
            return presets[i];
    }
    return NULL;
}

static void
refuse (DpEmbedder *embedder, const DpRequest *request, const char *list, GBytes *message,
        GError **error)
{
    gsize size = g_bytes_get_size (message), capacity = dp_sample_capacity (request, list, error);
    if (*error || ((!capacity || capacity >= size) &&
                   !dp_embedder_capacity (embedder, size, &capacity, error)))
        return;
    const char *preset = find_milder_preset (request, list, message, error);
    if (*error)
        return;

    const DpEmbedOptions *options = request->options;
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
        g_string_append (
            text, " The binary scheme survives only flipped bits; tcq-ira survives other damage.");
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
try_list (const DpRequest *request, const char *list, GBytes *message, gboolean last,
          GError **error)
{
    g_autoptr (DpEmbedder) embedder = dp_embedder_new (request, list, error);
    DpProof *proof = embedder ? dp_embedder_mark (embedder, message, error) : NULL;
    if (!proof && !*error && last)
        refuse (embedder, request, list, message, error);
    return proof;
}

/* If it can, a mark also survives mozjpeg wherever @list names JPEG. */
static DpProof *
try_encoders (const DpRequest *request, const char *list, GBytes *message, gboolean last,
              GError **error)
{
    g_autoptr (DpProof) proof = try_list (request, list, message, last, error);
    g_autofree char *longer =
        proof ? dp_grid_add_failed_chains (request, list, proof, error) : NULL;
    DpProof *tougher = longer ? try_list (request, longer, message, FALSE, error) : NULL;
    return tougher || *error ? tougher : g_steal_pointer (&proof);
}

/* A mark is made on the picture as it looks on white. If it can, it also survives black. */
static DpProof *
try_backgrounds (const DpRequest *request, const char *list, GBytes *message, gboolean last,
                 GPtrArray *notes, GError **error)
{
    if (!request->canvas->opacity)
        return try_encoders (request, list, message, last, error);
    g_autofree char *with_black = g_strconcat (list, ",flatten:black", NULL);
    /* A list that only flips bits is the binary scheme's, which does not stand flattening. */
    DpProof *proof = harm_of (list) == DP_HARM_BITS
                         ? NULL
                         : try_encoders (request, with_black, message, FALSE, error);
    if (!proof && !*error && (proof = try_encoders (request, list, message, last, error)))
        g_ptr_array_add (notes, g_strdup ("the mark may not survive flattening onto black"));
    return proof;
}

static gboolean
check_message (gsize size, GError **error)
{
    if (size > DP_MAX_MESSAGE_BYTES)
        g_set_error (error, DP_ERROR, DP_ERROR_LIMIT, "the message has %zu bytes; the limit is %d",
                     size, DP_MAX_MESSAGE_BYTES);
    return size <= DP_MAX_MESSAGE_BYTES;
}

static DpMark *
make_mark (const DpCanvas *canvas, const void *message, gsize size, const DpEmbedOptions *options,
           DpProgress *progress, GError **error)
{
    DpRequest request;
    if (!dp_request_init (&request, canvas, options, progress, error))
        return NULL;
    g_autoptr (DpMark) mark = g_new0 (DpMark, 1);
    mark->notes = g_ptr_array_new_with_free_func (g_free);
    for (guint i = 0; i < canvas->notes->len; i++)
        g_ptr_array_add (mark->notes, g_strdup (canvas->notes->pdata[i]));

    g_autoptr (GBytes) bytes = g_bytes_new_static (message, size);
    gsize n_lists = options->survive ? 1 : G_N_ELEMENTS (presets);
    const char *list = NULL;
    GError *failure = NULL;
    for (gsize i = 0; i < n_lists && !mark->proof && !failure; i++) {
        list = options->survive ? options->survive : presets[i];
        mark->proof =
            try_backgrounds (&request, list, bytes, i + 1 == n_lists, mark->notes, &failure);
    }
    if (!mark->proof) {
        g_propagate_error (error, failure);
        return NULL;
    }
    mark->survives = g_strdup (list);
    g_ptr_array_add (mark->notes, NULL);
    return dp_progress_finish (progress, error) ? g_steal_pointer (&mark) : NULL;
}

DpMark *
dp_embed (const DpImage *image, const DpKey *key, const void *message, gsize size,
          const DpEmbedOptions *options, GError **error)
{
    options = dp_embed_options_or_defaults (options);
    g_autoptr (DpProgress) progress = dp_progress_new (options->progress, options->progress_data);
    if (!check_message (size, error) ||
        !dp_progress_begin (progress, "preparing", PREPARING_SHARE, error))
        return NULL;
    g_autoptr (DpCanvas) canvas = dp_canvas_prepare (image, key, options, progress, error);
    return canvas ? make_mark (canvas, message, size, options, progress, error) : NULL;
}

DpMark *
dp_canvas_embed (const DpCanvas *canvas, const void *message, gsize size,
                 const DpEmbedOptions *options, GError **error)
{
    if (!canvas->has_own_key) {
        g_set_error_literal (error, DP_ERROR, DP_ERROR_INVALID,
                             "a canvas that was made with no key cannot be marked");
        return NULL;
    }
    if (!check_message (size, error) || !dp_canvas_check_memory (canvas, error))
        return NULL;
    options = dp_embed_options_or_defaults (options);
    g_autoptr (DpProgress) progress = dp_progress_new (options->progress, options->progress_data);
    return make_mark (canvas, message, size, options, progress, error);
}

static gboolean
find_capacity (const DpCanvas *canvas, const DpEmbedOptions *options, DpProgress *progress,
               gsize *bytes, GError **error)
{
    DpRequest request;
    if (!dp_request_init (&request, canvas, options, progress, NULL))
        return dp_progress_finish (progress, error);
    GError *failure = NULL;
    const char *list = options->survive ? options->survive : "lossless";
    *bytes = dp_sample_capacity (&request, list, &failure);
    g_autoptr (DpEmbedder) embedder =
        *bytes || failure ? NULL : dp_embedder_new (&request, list, &failure);
    if (embedder)
        dp_embedder_capacity (embedder, DP_MAX_MESSAGE_BYTES + 1, bytes, &failure);
    if (!failure)
        return dp_progress_finish (progress, error);
    g_propagate_error (error, failure);
    return FALSE;
}

gboolean
dp_capacity (const DpImage *image, const DpEmbedOptions *options, gsize *bytes, GError **error)
{
    options = dp_embed_options_or_defaults (options);
    g_autoptr (DpProgress) progress = dp_progress_new (options->progress, options->progress_data);
    *bytes = 0;
    if (!dp_progress_begin (progress, "preparing", PREPARING_SHARE / 4, error))
        return FALSE;
    g_autoptr (GError) failure = NULL;
    g_autoptr (DpCanvas) canvas = dp_canvas_prepare (image, NULL, options, progress, &failure);
    if (canvas) {
        canvas->is_reused = TRUE;
        return find_capacity (canvas, options, progress, bytes, error);
    }
    if (g_error_matches (failure, DP_ERROR, DP_ERROR_NO_ROOM))
        return dp_progress_finish (progress, error);
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
}

gboolean
dp_canvas_capacity (const DpCanvas *canvas, const DpEmbedOptions *options, gsize *bytes,
                    GError **error)
{
    options = dp_embed_options_or_defaults (options);
    g_autoptr (DpProgress) progress = dp_progress_new (options->progress, options->progress_data);
    *bytes = 0;
    return dp_canvas_check_memory (canvas, error) &&
           find_capacity (canvas, options, progress, bytes, error);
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
