#include "embed/lists.h"

#include "base/error.h"
#include "embed/embedder.h"
#include "embed/grid/optional.h"
#include "embed/perception/look.h"
#include "embed/sample.h"
#include "extract/readers.h"
#include "mark/tiled/pattern.h"

#include <math.h>

static const char *const presets[] = {"web", "edit", "social", "jpeg", "lossless"};

/* On a drawing, the default mark gives up WebP if its visibility is above the first figure, and all
 * but the mildest chains if it is then above the second. Each step has to bring it down to that
 * share. */
#define MOST_VISIBILITY 1.1
#define GLARING_VISIBILITY 1.6
#define WORTHY_SHARE 0.9
#define MILDEST_CHAINS "jpeg:75,fit:1080+jpeg:75,crop:0.75+jpeg:75,rotate:5+jpeg:75"

#define NOT_ON_BLACK "the mark may not survive flattening onto black"

#define BRIGHTENING "gain:1.05"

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
    /* The toughest is no way out of anything, and nor is a preset that is tougher than @list. */
    gsize first = 1;
    for (gsize i = 0; i < G_N_ELEMENTS (presets); i++)
        if (g_str_equal (presets[i], list))
            first = i + 1;
    for (gsize i = first; i < G_N_ELEMENTS (presets) && !*error; i++) {
        if (harm_of (presets[i]) & ~harm_of (list))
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
    g_autofree char *worst = dp_embedder_blame (embedder, message, error);
    if (*error)
        return;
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
    if (worst && !g_str_equal (worst, list))
        g_string_append_printf (text, " The chain that it fails is \"%s\".", worst);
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
    if (!proof && !*error && (proof = try_encoders (request, list, message, last, error)) &&
        !g_ptr_array_find_with_equal_func (notes, NOT_ON_BLACK, g_str_equal, NULL))
        g_ptr_array_add (notes, g_strdup (NOT_ON_BLACK));
    return proof;
}

/* A mark on a page lies mostly in the white, which the least brightening clips. */
static gboolean
warn_of_brightening (const DpRequest *request, const DpProof *proof, GPtrArray *notes,
                     GError **error)
{
    if (!dp_look_is_largely_white (proof->image))
        return TRUE;
    g_autoptr (DpImage) brighter = dp_attack (proof->image, BRIGHTENING, 0, error);
    if (!brighter)
        return FALSE;
    g_autoptr (DpPlanes) planes = dp_planes_new (brighter);
    g_auto (DpSearch) search = {planes, request->canvas->key,
                                .n_threads = request->options->n_threads,
                                .effort = DP_EFFORT_QUICK};
    if (!dp_search_run (&search, DP_LAYOUT_GRID, error))
        return FALSE;
    if (!search.finding.message)
        g_ptr_array_add (
            notes, g_strdup ("brightening by 5% erases the mark, as much of it lies in white"));
    return TRUE;
}

static char *
without_webp (const char *list)
{
    g_autoptr (GPtrArray) chains = dp_chains_parse (list, NULL);
    for (guint i = chains->len; i-- > 0;)
        if (dp_chain_has_step (chains->pdata[i], "webp"))
            g_ptr_array_remove_index (chains, i);
    return dp_chains_text (chains);
}

/* WebP wipes blank ground clean of any mark that cannot be seen, and a drawing has little else. If
 * the default mark of @proof shows on one, this replaces it, and its @list, by a fainter one. */
static void
spare_drawing (const DpRequest *request, GBytes *message, DpProof **proof, char **list,
               GPtrArray *notes, GError **error)
{
    const DpImage *image = request->canvas->image;
    if (request->options->survive || request->options->psnr_db > 0 ||
        !(*proof)->layout_names[DP_LAYOUT_TILED] || !dp_look_is_drawing (image))
        return;
    g_autofree char *preset = g_strdup (*list), *first = without_webp (preset);
    const struct {
        const char *list, *lost;
        double from;
    } steps[] = {{first, "WebP", MOST_VISIBILITY},
                 {MILDEST_CHAINS, "WebP or much shrinking", GLARING_VISIBILITY}};
    double visibility = dp_look_measure (image, (*proof)->image);
    const char *lost = NULL;

    for (gsize i = 0; i < G_N_ELEMENTS (steps) && visibility > steps[i].from && !*error; i++) {
        g_autoptr (DpProof) fainter =
            try_backgrounds (request, steps[i].list, message, FALSE, notes, error);
        double other = fainter ? dp_look_measure (image, fainter->image) : INFINITY;
        if (other > WORTHY_SHARE * visibility)
            continue;
        dp_proof_free (*proof);
        *proof = g_steal_pointer (&fainter);
        g_free (*list);
        *list = g_strdup (steps[i].list);
        visibility = other;
        lost = steps[i].lost;
    }
    if (lost)
        g_ptr_array_add (notes, g_strdup_printf ("the mark is not made for %s, as on this picture "
                                                 "it would show; to have that, ask for \"%s\"",
                                                 lost, preset));
}

/* The default gives up no damage for the look of a photo, however long the message. */
static void
warn_of_showing (const DpRequest *request, GBytes *message, const DpProof *proof, GPtrArray *notes)
{
    if (!request->options->survive && request->options->psnr_db == 0 &&
        proof->layout_names[DP_LAYOUT_TILED] &&
        g_bytes_get_size (message) > DP_TILE_MOST_SHORT_BYTES &&
        dp_look_measure (request->canvas->image, proof->image) > GLARING_VISIBILITY)
        g_ptr_array_add (notes, g_strdup ("so long a message may show on plain ground; for a "
                                          "fainter mark, ask for \"social\""));
}

DpProof *
dp_lists_mark (const DpRequest *request, GBytes *message, char **list, GPtrArray *notes,
               GError **error)
{
    const char *named = request->options->survive;
    gsize n_lists = named ? 1 : G_N_ELEMENTS (presets);
    g_autoptr (DpProof) proof = NULL;
    for (gsize i = 0; i < n_lists && !proof && !*error; i++) {
        g_free (*list);
        *list = g_strdup (named ? named : presets[i]);
        proof = try_backgrounds (request, *list, message, i + 1 == n_lists, notes, error);
    }
    if (proof)
        spare_drawing (request, message, &proof, list, notes, error);
    if (*error)
        return NULL;
    if (proof)
        warn_of_showing (request, message, proof, notes);
    /* Nobody expects a mark for exact copies to survive more. */
    if (proof && harm_of (*list) & ~DP_HARM_BITS &&
        !warn_of_brightening (request, proof, notes, error))
        return NULL;
    return g_steal_pointer (&proof);
}
