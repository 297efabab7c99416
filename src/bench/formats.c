#include "bench/formats.h"

#include "bench/curves.h"
#include "bench/tables.h"
#include "bench/trial.h"
#include "report/markup.h"
#include "report/page.h"

static GString *
format_tables (const Results *results, void (*append) (const Table *, GString *))
{
    GString *text = g_string_new (NULL);
    Table *tables[] = {tabulate_marks (results), tabulate_survival (results),
                       tabulate_suite (results), tabulate_searches (results)};
    for (gsize i = 0; i < G_N_ELEMENTS (tables); i++) {
        if (!tables[i])
            continue;
        g_string_append (text, i > 0 ? "\n" : "");
        append (tables[i], text);
        table_free (tables[i]);
    }
    return text;
}

GString *
format_text (const Results *results)
{
    return format_tables (results, table_append_text);
}

GString *
format_markdown (const Results *results)
{
    return format_tables (results, table_append_markdown);
}

GString *
format_csv (const Results *results)
{
    GString *text = g_string_new (NULL);
    record_append_csv (text, NULL, row_members);
    for (guint i = 0; i < results->rows->len; i++)
        record_append_csv (text, results->rows->pdata[i], row_members);
    return text;
}

GString *
format_json_lines (const Results *results)
{
    GString *text = g_string_new (NULL);
    for (guint i = 0; i < results->rows->len; i++)
        record_append_json (text, results->rows->pdata[i]);
    return text;
}

static void
append_chart (GString *markup, const Results *results, const char *name)
{
    g_autoptr (Chart) chart = curves_draw (results, name);
    chart_append_svg (chart, markup);
}

GString *
format_svg (const Results *results, const char *chart)
{
    GString *svg = g_string_new (NULL);
    append_chart (svg, results, chart);
    return svg;
}

static void
append_curves (GString *page, const Results *results)
{
    g_autoptr (GPtrArray) names = curves_list (results->plan);
    g_autoptr (Table) searches = tabulate_searches (results);
    guint n_sweeps = names->len - (searches ? 1 : 0);
    if (n_sweeps > 0) {
        page_start_section (
            page, "Survival",
            "The share of pictures whose message came back byte for byte. A picture "
            "that could not be marked counts as a failure.",
            2);
        for (guint i = 0; i < n_sweeps; i++)
            append_chart (page, results, names->pdata[i]);
        page_end_section (page);
    }
    if (searches) {
        page_start_section (
            page, "Capacity",
            "The largest message that was embedded, attacked and read back. A higher "
            "PSNR is a fainter mark.",
            2);
        append_chart (page, results, "capacity");
        table_append_html (searches, page);
        page_end_section (page);
    }
}

static void
append_views (GString *page, JsonObject *record)
{
    static const char *const views[][2] = {
        {"original", "Original"}, {"marked", "Marked"}, {"difference", "Difference, amplified"}};
    JsonObject *row = record_get_child (record, "rows", 0);
    const char *layout = record_get_text (row, "layout");
    g_autofree char *name = g_path_get_basename (record_get_text (record, "file"));
    markup_append (page, "<div class='card'><h3>%s in %s</h3><div class='views'>\n",
                   record_get_text (record, "label"), name);
    for (gsize i = 0; i < G_N_ELEMENTS (views); i++)
        markup_append (page,
                       "<figure><img alt='%s' src='data:image/png;base64,%s'>"
                       "<figcaption>%s</figcaption></figure>\n",
                       views[i][1], record_get_text (record, views[i][0]), views[i][1]);
    markup_append (page,
                   "</div><p>PSNR %.1f dB in luma and %.1f dB in RGB, SSIM %.4f%s%s%s</p></div>\n",
                   record_get_number (row, "psnr_db"), record_get_number (row, "rgb_psnr_db"),
                   record_get_number (row, "ssim"), layout ? ", " : "", layout ? layout : "",
                   layout ? " layout" : "");
}

static void
append_table_section (GString *page, const char *heading, const char *explanation, Table *table)
{
    page_start_section (page, heading, explanation, 1);
    table_append_html (table, page);
    page_end_section (page);
    table_free (table);
}

GString *
format_html (const Results *results, const char *command)
{
    const Plan *plan = results->plan;
    guint n_pictures = g_hash_table_size (results->files);
    g_autofree char *summary = g_strdup_printf (
        "%u picture%s, %u kind%s of mark, %u attack%s", n_pictures, plural (n_pictures),
        plan->n_trials, plural (plan->n_trials), plan->attacks->len, plural (plan->attacks->len));
    GString *page = page_new ("Watermark robustness", summary, command);
    append_table_section (page, "The marks",
                          "Each picture got a random message of each size. \"Told\" is what the "
                          "embedder was asked, or chose, to survive.",
                          tabulate_marks (results));
    if (plan->suite)
        append_table_section (page, "The suite", "The attacks of a published evaluation.",
                              tabulate_suite (results));
    append_curves (page, results);
    if (results->views->len > 0) {
        page_start_section (page, "What the marks look like",
                            "The middle of each picture, pixel for pixel.", 1);
        for (guint i = 0; i < results->views->len; i++)
            append_views (page, results->views->pdata[i]);
        page_end_section (page);
    }
    append_table_section (page, "Every attack",
                          "Steps joined by + are applied in turn, and metadata is dropped.",
                          tabulate_survival (results));
    page_end (page);
    return page;
}
