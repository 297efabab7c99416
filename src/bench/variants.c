#include "bench/variants.h"

#include "bench/outside.h"

#include <string.h>

#define TOOL_PSNR_DB 42 /* for {psnr}, where dirtypaper would choose by itself */

/* The words of each list. They belong to the plan. */
typedef struct {
    GPtrArray *sizes, *strengths, *schemes, *survive, *targets, *search_strengths;
} Lists;

static GPtrArray *
split_list (Plan *plan, const char *list)
{
    GPtrArray *words = g_ptr_array_new ();
    /* An empty list gives one empty word, for its reader to refuse. */
    g_auto (GStrv) parts = g_strsplit (*list ? list : " ", ",", 0);
    for (guint i = 0; parts[i]; i++)
        g_ptr_array_add (words, g_string_chunk_insert (plan->texts, g_strstrip (parts[i])));
    return words;
}

/* Returns NULL for "auto". */
static const char *
get_choice (const GPtrArray *words, guint index)
{
    return strcmp (words->pdata[index], "auto") == 0 ? NULL : words->pdata[index];
}

static gboolean
read_strength (const char *option, const GPtrArray *words, guint index, Variant *variant,
               GError **error)
{
    const char *word = get_choice (words, index);
    variant->recipe.psnr_db =
        variant->tool && outside_uses (variant->tool->embed, "{psnr}") ? TOOL_PSNR_DB : 0;
    return !word || (variant->tool && variant->recipe.psnr_db == 0) ||
           parse_number (option, word, MIN_PSNR_DB, MAX_PSNR_DB, &variant->recipe.psnr_db, error);
}

/* A tool that takes no strength is tried once. */
static guint
count_strengths (const Variant *variant, const GPtrArray *strengths)
{
    return variant->tool && !outside_uses (variant->tool->embed, "{psnr}") ? 1 : strengths->len;
}

static char *
make_label (const Plan *plan, const Lists *lists, const Variant *variant)
{
    const Recipe *recipe = &variant->recipe;
    GString *label = g_string_new (NULL);
    if (plan->tools->len > 0)
        g_string_append_printf (label, "%s, ", variant->tool ? variant->tool->name : "dirtypaper");
    if (variant->target)
        g_string_append (label, variant->target);
    else
        g_string_append_printf (label, "%zu B", variant->n_bytes);
    if (!variant->target && lists->strengths->len > 1 && recipe->psnr_db > 0)
        g_string_append_printf (label, ", %g dB", recipe->psnr_db);
    if (lists->schemes->len > 1 && recipe->scheme)
        g_string_append_printf (label, ", %s", recipe->scheme);
    if (!variant->target && lists->survive->len > 1 && recipe->survive)
        g_string_append_printf (label, ", for %s", recipe->survive);
    return g_string_free (label, FALSE);
}

static gboolean
add_variant (Plan *plan, const Lists *lists, Variant variant, GError **error)
{
    if (!recipe_check (&variant.recipe, error))
        return FALSE;
    variant.attacks = g_ptr_array_ref (variant.attacks);
    variant.label = make_label (plan, lists, &variant);
    g_ptr_array_add (plan->variants, g_memdup2 (&variant, sizeof variant));
    return TRUE;
}

/* Adds the trials of @variant, whose tool and scheme are already set. */
static gboolean
add_trials (Plan *plan, const Lists *lists, Variant variant, GError **error)
{
    guint n_told = variant.tool ? 1 : lists->survive->len;
    guint n_strengths = count_strengths (&variant, lists->strengths);
    variant.attacks = plan->attacks;
    for (guint i = 0; i < n_told * n_strengths * lists->sizes->len; i++) {
        guint size = i % lists->sizes->len, rest = i / lists->sizes->len;
        guint64 n_bytes;
        if (!parse_count ("bytes", lists->sizes->pdata[size], 1, DP_MAX_MESSAGE_BYTES, &n_bytes,
                          error))
            return FALSE;
        variant.n_bytes = n_bytes;
        variant.recipe.survive =
            variant.tool ? NULL : get_choice (lists->survive, rest / n_strengths);
        if (!read_strength ("psnr", lists->strengths, rest % n_strengths, &variant, error) ||
            !add_variant (plan, lists, variant, error))
            return FALSE;
    }
    return TRUE;
}

static gboolean
add_searches (Plan *plan, const Lists *lists, Variant variant, GError **error)
{
    for (guint i = 0; i < lists->targets->len; i++) {
        variant.target = lists->targets->pdata[i];
        g_autoptr (GPtrArray) attacks = plan_expand_target (plan, variant.target, error);
        if (!attacks)
            return FALSE;
        variant.attacks = attacks;
        /* The embedder cannot be told of an outside attack. */
        gboolean is_outside = ((const Attack *) attacks->pdata[0])->command != NULL;
        const char *told = is_outside ? get_choice (lists->survive, 0) : variant.target;
        variant.recipe.survive = variant.tool ? NULL : told;
        for (guint j = 0; j < count_strengths (&variant, lists->search_strengths); j++)
            if (!read_strength ("search-psnr", lists->search_strengths, j, &variant, error) ||
                !add_variant (plan, lists, variant, error))
                return FALSE;
    }
    return TRUE;
}

/* Calls @add for each of dirtypaper's schemes, then for each other tool. */
static gboolean
add_for_all (Plan *plan, const Lists *lists,
             gboolean (*add) (Plan *, const Lists *, Variant, GError **), GError **error)
{
    for (guint i = 0; i < lists->schemes->len; i++)
        if (!add (plan, lists, (Variant){.recipe.scheme = get_choice (lists->schemes, i)}, error))
            return FALSE;
    for (guint i = 0; i < plan->tools->len; i++)
        if (!add (plan, lists, (Variant){.tool = plan->tools->pdata[i]}, error))
            return FALSE;
    return TRUE;
}

gboolean
variants_add (Plan *plan, const PlanOptions *options, GError **error)
{
    gboolean is_narrowed = options->bytes || options->attacks || plan->suite;
    const char *bytes = options->bytes, *psnr = options->psnr;
    if (!bytes)
        bytes = plan->suite ? plan->suite->bytes : DEFAULT_BYTES;
    if (!psnr && plan->suite)
        psnr = plan->suite->psnr;
    const char *search = options->search, *search_psnr = options->search_psnr;
    if (!search && (search_psnr || !is_narrowed))
        search = DEFAULT_SEARCH;
    if (!search_psnr)
        search_psnr = psnr ? psnr : DEFAULT_SEARCH_PSNR;

    g_autoptr (GPtrArray) sizes = split_list (plan, bytes);
    g_autoptr (GPtrArray) strengths = split_list (plan, psnr ? psnr : "auto");
    g_autoptr (GPtrArray) schemes = split_list (plan, options->schemes ? options->schemes : "auto");
    g_autoptr (GPtrArray) search_strengths = split_list (plan, search_psnr);
    g_autoptr (GPtrArray) targets =
        search && !options->no_search ? split_list (plan, search) : g_ptr_array_new ();
    g_autoptr (GPtrArray) survive =
        options->survive ? g_ptr_array_new () : split_list (plan, "auto");
    for (guint i = 0; options->survive && options->survive[i]; i++)
        g_ptr_array_add (survive, g_string_chunk_insert (plan->texts, options->survive[i]));

    Lists lists = {sizes, strengths, schemes, survive, targets, search_strengths};
    if (!add_for_all (plan, &lists, add_trials, error))
        return FALSE;
    plan->n_trials = plan->variants->len;
    return add_for_all (plan, &lists, add_searches, error);
}
