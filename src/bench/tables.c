#include "bench/tables.h"

#include <string.h>

/* If the headings together are longer than this, the marks' numbers replace them. */
#define MAX_HEADINGS_WIDTH 72

static void
add_headings (Table *table, const char *const *headings)
{
    table_start_row (table);
    for (; *headings; headings++)
        table_add (table, "%s", *headings);
}

static gboolean
needs_numbers (const Plan *plan)
{
    gsize width = 0;
    for (guint i = 0; i < plan->n_trials; i++)
        width += strlen (((const Variant *) plan->variants->pdata[i])->label) + 2;
    return width > MAX_HEADINGS_WIDTH;
}

static void
append_choice (GString *text, const char *name, guint count)
{
    if (count > 0)
        g_string_append_printf (text, "%s%s (%u)", text->len ? ", " : "", name, count);
}

/* Lists the presets that the embedder chose, and how often it chose each. On a page or a drawing it
 * may choose a list of chains that is no preset. */
static void
add_choices (Table *table, const Results *results, Selection marks, const Variant *variant)
{
    if (variant->recipe.survive) {
        table_add (table, "%s", variant->recipe.survive);
        return;
    }
    g_autoptr (GString) text = g_string_new (NULL);
    guint n_others = results_count (results, marks, NULL, NULL) -
                     results_count (results, marks, "survives", NULL);
    for (guint i = N_PRESETS; i-- > 0;) {
        guint count = results_count (results, marks, "survives", presets[i].name);
        append_choice (text, presets[i].name, count);
        n_others -= count;
    }
    append_choice (text, "other", n_others);
    table_add (table, "%s", text->len ? text->str : "-");
}

static void
add_false_marks (Table *table, const Results *results, guint variant)
{
    guint n_false = 0, n_tried = 0;
    for (const char *const *kind = (const char *[]){"unmarked", "wrong-key", NULL}; *kind; kind++) {
        Selection control = {variant, *kind, NULL};
        n_false += results_count (results, control, "outcome", "false-mark");
        n_tried += results_count (results, control, NULL, NULL);
    }
    table_add (table, "%u/%u", n_false, n_tried);
}

Table *
tabulate_marks (const Results *results)
{
    const Plan *plan = results->plan;
    Table *table = table_new ("Marks (medians)",
                              "false: messages read from unmarked pictures or with a wrong key. "
                              "wrong: other bytes read after an attack.");
    add_headings (table, (const char *[]){"mark", "made", "told", "PSNR dB", "RGB dB", "SSIM",
                                          "embed s", "extract s", "false", "wrong", NULL});
    for (guint i = 0; i < plan->n_trials; i++) {
        const Variant *variant = plan->variants->pdata[i];
        /* Each picture has one row for the first attack. */
        Selection marks = {i, "trial", ((const Attack *) plan->attacks->pdata[0])->name};
        Selection trials = {i, "trial", NULL};
        guint n_pictures = results_count (results, marks, NULL, NULL);
        table_start_row (table);
        if (needs_numbers (plan))
            table_add (table, "#%u %s", i + 1, variant->label);
        else
            table_add (table, "%s", variant->label);
        table_add (table, "%u/%u",
                   n_pictures - results_count (results, marks, "outcome", "refused"), n_pictures);
        add_choices (table, results, marks, variant);
        table_add_number (table, results_quantile (results, marks, "psnr_db", 0.5), 1);
        table_add_number (table, results_quantile (results, marks, "rgb_psnr_db", 0.5), 1);
        table_add_number (table, results_quantile (results, marks, "ssim", 0.5), 4);
        table_add_number (table, results_quantile (results, marks, "embed_seconds", 0.5), 2);
        table_add_number (table, results_quantile (results, trials, "extract_seconds", 0.5), 2);
        add_false_marks (table, results, i);
        table_add (table, "%u", results_count (results, trials, "outcome", "wrong"));
    }
    return table;
}

static void
add_mark_headings (Table *table, const Plan *plan)
{
    for (guint i = 0; i < plan->n_trials; i++) {
        if (needs_numbers (plan))
            table_add (table, "#%u ", i + 1);
        else
            table_add (table, "%s ", ((const Variant *) plan->variants->pdata[i])->label);
    }
}

Table *
tabulate_survival (const Results *results)
{
    const Plan *plan = results->plan;
    Table *table =
        table_new ("Messages recovered exactly",
                   "* The embedder was not told of this attack. A refusal to mark counts "
                   "as a failure.");
    add_headings (table, (const char *[]){"attack", NULL});
    add_mark_headings (table, plan);
    for (guint j = 0; j < plan->attacks->len; j++) {
        const Attack *attack = plan->attacks->pdata[j];
        table_start_row (table);
        table_add (table, "%s", attack->name);
        for (guint i = 0; i < plan->n_trials; i++) {
            Selection cell = {i, "trial", attack->name};
            guint n_tried = results_count (results, cell, NULL, NULL);
            guint n_recovered = results_count (results, cell, "outcome", "recovered");
            table_add (table, "%u/%u%c", n_recovered, n_tried,
                       results_are_untold (results, cell) ? '*' : ' ');
            table_grade (table, (double) n_recovered / n_tried);
        }
    }
    return table;
}

/* Adds a row that sums the trials of @n_groups groups. */
static void
add_group_row (Table *table, const Results *results, const char *name, const SuiteGroup *groups,
               guint n_groups)
{
    g_autoptr (GString) list = g_string_new (NULL);
    for (guint i = 0; i < n_groups; i++)
        g_string_append_printf (list, "%s%s", i ? "," : "", groups[i].chains);
    g_auto (GStrv) chains = dp_attack_expand (list->str, NULL);

    table_start_row (table);
    table_add (table, "%s", name);
    table_add (table, "%u", g_strv_length (chains));
    for (guint i = 0; i < results->plan->n_trials; i++) {
        guint n_tried = 0, n_recovered = 0;
        for (char **chain = chains; *chain; chain++) {
            Selection cell = {i, "trial", *chain};
            n_tried += results_count (results, cell, NULL, NULL);
            n_recovered += results_count (results, cell, "outcome", "recovered");
        }
        table_add (table, "%u/%u", n_recovered, n_tried);
        table_grade (table, (double) n_recovered / n_tried);
    }
}

Table *
tabulate_suite (const Results *results)
{
    const Suite *suite = results->plan->suite;
    if (!suite)
        return NULL;
    g_autofree char *title = g_strdup_printf ("The suite %s, by kind of attack", suite->name);
    Table *table = table_new (title, "These are whole messages. Published figures are often "
                                     "shares of bits, of which chance gets half.");
    add_headings (table, (const char *[]){"kind", "cases", NULL});
    add_mark_headings (table, results->plan);
    for (guint i = 0; i < suite->n_groups; i++)
        add_group_row (table, results, suite->groups[i].name, &suite->groups[i], 1);
    add_group_row (table, results, "all", suite->groups, suite->n_groups);
    return table;
}

Table *
tabulate_searches (const Results *results)
{
    const Plan *plan = results->plan;
    if (plan->n_trials == plan->variants->len)
        return NULL;
    Table *table = table_new ("Largest message recovered, in bytes",
                              "* The embedder was not told of this attack.");
    add_headings (table, (const char *[]){"attack", "asked dB", "PSNR dB", "RGB dB", "least",
                                          "median", "most", NULL});
    for (guint i = plan->n_trials; i < plan->variants->len; i++) {
        const Variant *variant = plan->variants->pdata[i];
        Selection rows = {i, "search", NULL};
        table_start_row (table);
        table_add (table, "%s%s", variant->label, results_are_untold (results, rows) ? " *" : "");
        table_add_number (table, results_quantile (results, rows, "psnr_asked", 0.5), 1);
        table_add_number (table, results_quantile (results, rows, "psnr_db", 0.5), 1);
        table_add_number (table, results_quantile (results, rows, "rgb_psnr_db", 0.5), 1);
        for (int half = 0; half <= 2; half++)
            table_add_number (table, results_quantile (results, rows, "bytes", half / 2.0), 0);
    }
    return table;
}
