#include "bench/trial.h"

#include <math.h>

#define VIEW_WIDTH 384
#define VIEW_HEIGHT 288
#define FIRST_GUESS_BYTES 16
#define SEARCH_PRECISION 16 /* bisection ends within 1/16 */

const char *const row_members[] = {
    "file",
    "kind",
    "tool",
    "bytes",
    "psnr_asked",
    "scheme_asked",
    "survive",
    "attack",
    "told",
    "outcome",
    "recovered",
    "psnr_db",
    "ssim",
    "margin_db",
    "scheme",
    "layout",
    "survives",
    "embed_seconds",
    "extract_seconds",
    "detail",
    "rgb_psnr_db",
    NULL,
};

/* Collects the members that all rows about one mark share. */
static JsonObject *
describe_mark (const Subject *subject, const Marked *marked, gsize n_bytes)
{
    const Variant *variant = subject->variant;
    const Recipe *recipe = &variant->recipe;
    JsonObject *facts = json_object_new ();
    record_set_text (facts, "tool", variant->tool ? variant->tool->name : "dirtypaper");
    json_object_set_int_member (facts, "bytes", (gint64) n_bytes);
    record_set_rounded (facts, "psnr_asked", recipe->psnr_db > 0 ? recipe->psnr_db : NAN, 6);
    record_set_text (facts, "scheme_asked", recipe->scheme);
    record_set_text (facts, "survive", recipe->survive);

    double psnr_db = NAN, rgb_psnr_db = NAN, ssim = NAN;
    /* Another tool's picture may differ in size, and then has none of these. */
    if (marked->image) {
        dp_image_compare (subject->original, marked->image, &psnr_db, &ssim, NULL);
        dp_image_compare_rgb (subject->original, marked->image, &rgb_psnr_db, NULL);
    }
    record_set_rounded (facts, "psnr_db", psnr_db, 2);
    record_set_rounded (facts, "rgb_psnr_db", rgb_psnr_db, 2);
    record_set_rounded (facts, "ssim", ssim, 5);
    if (marked->mark) {
        record_set_text (facts, "scheme", dp_mark_get_scheme (marked->mark));
        record_set_text (facts, "layout", dp_mark_get_layout (marked->mark));
        record_set_text (facts, "survives", dp_mark_get_survives (marked->mark));
    }
    record_set_rounded (facts, "embed_seconds", marked->message ? marked->seconds : NAN, 3);
    if (marked->refusal)
        record_set_text (facts, "detail", marked->refusal);
    return facts;
}

static JsonObject *
add_row (JsonObject *record, const char *kind, JsonObject *facts, const char *outcome)
{
    JsonObject *row = record_add_child (record, "rows");
    record_set_text (row, "kind", kind);
    record_copy_members (row, facts);
    record_set_text (row, "outcome", outcome);
    return row;
}

/* The embedder was told of the list that it proved, or else of the one that it was asked for. */
static char **
list_told (const Subject *subject, const Marked *marked)
{
    const char *list =
        marked->mark ? dp_mark_get_survives (marked->mark) : subject->variant->recipe.survive;
    return list ? dp_attack_expand (list, NULL) : NULL;
}

static gboolean
try_attacks (const Subject *subject, const Marked *marked, JsonObject *facts, JsonObject *record,
             GError **error)
{
    static const char *const outcomes[] = {
        [READ_EXACT] = "recovered", [READ_NOTHING] = "lost", [READ_OTHER] = "wrong"};
    g_auto (GStrv) told = list_told (subject, marked);
    for (guint i = 0; i < subject->variant->attacks->len; i++) {
        const Attack *attack = subject->variant->attacks->pdata[i];
        Readback readback = {READ_NOTHING, NAN, NAN};
        if (marked->image &&
            !subject_attack_and_extract (subject, marked, attack, &readback, error))
            return FALSE;
        JsonObject *row = add_row (record, "trial", facts,
                                   marked->image ? outcomes[readback.verdict] : "refused");
        record_set_text (row, "attack", attack->name);
        /* Every attack list implies the attack "none". */
        json_object_set_boolean_member (
            row, "told",
            g_str_equal (attack->name, "none") ||
                (told && g_strv_contains ((const char *const *) told, attack->name)));
        json_object_set_boolean_member (row, "recovered", readback.verdict == READ_EXACT);
        record_set_rounded (row, "margin_db", readback.margin_db, 1);
        record_set_rounded (row, "extract_seconds", readback.seconds, 3);
    }
    return TRUE;
}

/* Tests for false positives. With the mark's own key, all variants would repeat one
 * trial of the unmarked picture. */
static gboolean
try_control (const Subject *subject, const Marked *marked, gboolean unmarked, JsonObject *facts,
             JsonObject *record, GError **error)
{
    Readback readback;
    if (!subject_extract (subject, unmarked ? subject->original : marked->image, FALSE,
                          marked->message, &readback, error))
        return FALSE;
    JsonObject *row = add_row (record, unmarked ? "unmarked" : "wrong-key", facts,
                               readback.verdict == READ_NOTHING ? "silent" : "false-mark");
    record_set_rounded (row, "extract_seconds", readback.seconds, 3);
    return TRUE;
}

/* Cuts out the middle of the picture, pixel for pixel, since shrinking it would hide the mark. */
static gboolean
add_view (JsonObject *record, const char *name, const DpImage *image, GError **error)
{
    const guint n_channels = 3;
    g_autoptr (GBytes) pixels = dp_image_to_pixels (image, n_channels, error);
    if (!pixels)
        return FALSE;
    guint full_width = dp_image_get_width (image), full_height = dp_image_get_height (image);
    guint width = MIN (full_width, VIEW_WIDTH), height = MIN (full_height, VIEW_HEIGHT);
    gsize stride = (gsize) full_width * n_channels;
    const guint8 *corner = (const guint8 *) g_bytes_get_data (pixels, NULL) +
                           (full_height - height) / 2 * stride +
                           (gsize) (full_width - width) / 2 * n_channels;
    g_autoptr (DpImage) view =
        dp_image_new_from_pixels (corner, width, height, n_channels, stride, error);
    g_autoptr (GBytes) file = view ? dp_image_encode (view, DP_FORMAT_PNG, 0, error) : NULL;
    if (!file)
        return FALSE;
    g_autofree char *text =
        g_base64_encode (g_bytes_get_data (file, NULL), g_bytes_get_size (file));
    record_set_text (record, name, text);
    return TRUE;
}

static gboolean
add_views (JsonObject *record, const DpImage *original, const DpImage *marked, GError **error)
{
    g_autoptr (DpImage) difference = dp_image_new_rgb_difference (original, marked, NULL);
    return !difference || (add_view (record, "original", original, error) &&
                           add_view (record, "marked", marked, error) &&
                           add_view (record, "difference", difference, error));
}

gboolean
run_trials (const Subject *subject, gboolean with_views, JsonObject *record, GError **error)
{
    g_auto (Marked) marked = {0};
    if (!subject_embed (subject, subject->variant->n_bytes, &marked, error))
        return FALSE;
    g_autoptr (JsonObject) facts = describe_mark (subject, &marked, subject->variant->n_bytes);
    if (!try_attacks (subject, &marked, facts, record, error) ||
        !try_control (subject, &marked, TRUE, facts, record, error))
        return FALSE;
    if (!marked.image)
        return TRUE;
    return (!subject_has_keys (subject) ||
            try_control (subject, &marked, FALSE, facts, record, error)) &&
           (!with_views || add_views (record, subject->original, marked.image, error));
}

typedef struct {
    gsize passes, fails; /* the largest size that passed, and the smallest that failed */
    JsonObject *facts;   /* about the largest size that passed */
} Bracket;

static gboolean
probe (const Subject *subject, gsize n_bytes, Bracket *bracket, GError **error)
{
    g_auto (Marked) marked = {0};
    if (!subject_embed (subject, n_bytes, &marked, error))
        return FALSE;
    const GPtrArray *attacks = subject->variant->attacks;
    Readback readback = {.verdict = marked.image ? READ_EXACT : READ_NOTHING};
    for (guint i = 0; i < attacks->len && readback.verdict == READ_EXACT; i++)
        if (!subject_attack_and_extract (subject, &marked, attacks->pdata[i], &readback, error))
            return FALSE;
    if (readback.verdict == READ_EXACT) {
        bracket->passes = n_bytes;
        json_object_unref (bracket->facts);
        bracket->facts = describe_mark (subject, &marked, n_bytes);
    } else {
        bracket->fails = n_bytes;
    }
    return TRUE;
}

/* The capacity leaves margin for any key and message, so embed mostly takes a little more. */
static gsize
guess_from_capacity (const Subject *subject)
{
    gsize capacity;
    if (!recipe_find_capacity (&subject->variant->recipe, subject->original, subject->n_threads,
                               &capacity, NULL))
        capacity = 0; /* a refusal */
    return MAX (capacity, 1);
}

/* Sizes rise by growing strides until one fails, and are then bisected. */
gboolean
run_search (const Subject *subject, JsonObject *record, GError **error)
{
    gboolean told = subject->variant->recipe.survive == subject->variant->target, ok = TRUE;
    gsize size = told ? guess_from_capacity (subject) : FIRST_GUESS_BYTES;
    gsize stride = told ? MAX (size / SEARCH_PRECISION, 1) : 3 * size;
    Bracket bracket = {0, DP_MAX_MESSAGE_BYTES + 1, describe_mark (subject, &(Marked){0}, 0)};
    while (ok && bracket.fails - bracket.passes > MAX (bracket.passes / SEARCH_PRECISION, 1)) {
        ok = probe (subject, size, &bracket, error);
        size = (bracket.passes + bracket.fails) / 2;
        if (bracket.fails > DP_MAX_MESSAGE_BYTES) {
            size = MIN (size, bracket.passes + stride);
            stride *= told ? 2 : 4;
        }
    }

    JsonObject *row =
        add_row (record, "search", bracket.facts, bracket.passes ? "recovered" : "lost");
    record_set_text (row, "attack", subject->variant->target);
    json_object_set_boolean_member (row, "told", told);
    json_object_set_boolean_member (row, "recovered", bracket.passes > 0);
    json_object_unref (bracket.facts);
    return ok;
}
