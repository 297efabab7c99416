/* dirtypaper bench: what survives what, on the user's own pictures. An item of its job is one
 * variant of the plan on one picture. */
#include "bench/curves.h"
#include "bench/formats.h"
#include "bench/trial.h"
#include "bench/variants.h"
#include "collection.h"
#include "commands.h"
#include "kit/input.h"
#include "kit/job.h"
#include "kit/output.h"
#include "picture.h"

#include <string.h>

#define MAX_VIEWS 8

typedef enum {
    REPORT_CSV,
    REPORT_JSON_LINES,
    REPORT_MARKDOWN,
    REPORT_HTML,
    REPORT_SVG,
    N_REPORTS,
} Report;

typedef struct {
    const char *paths[N_REPORTS], *chart, *command;
    gboolean json, force;
    guint64 max_pixels;
    const Plan *plan;
    const Collection *pictures;
    Results *results;
    char *last_error;
} Bench;

/* Each of the first variants is shown on another picture, spread over the collection. */
static gboolean
is_shown (const Bench *bench, guint picture, guint variant)
{
    guint n_shown = MIN (bench->plan->n_trials, MAX_VIEWS);
    return variant < n_shown &&
           picture == (2 * variant + 1) * (guint64) bench->pictures->size / (2 * n_shown);
}

static gboolean
try_variant (const Bench *bench, guint64 index, guint n_threads, JsonObject *record, GError **error)
{
    const Plan *plan = bench->plan;
    guint picture = index / plan->variants->len, variant = index % plan->variants->len;
    const char *path = bench->pictures->paths[picture];
    g_autoptr (DpImage) original = picture_load (path, bench->max_pixels, FALSE, error);
    if (!original)
        return FALSE;
    Subject subject = {plan, plan->variants->pdata[variant], original, (plan->seed << 24) + picture,
                       n_threads};
    if (variant < plan->n_trials
            ? run_trials (&subject, is_shown (bench, picture, variant), record, error)
            : run_search (&subject, record, error))
        return TRUE;
    g_prefix_error (error, "%s: ", path);
    return FALSE;
}

static JsonObject *
do_item (guint64 index, guint n_threads, gpointer data, G_GNUC_UNUSED GError **fatal)
{
    JsonObject *record = json_object_new ();
    g_autoptr (GError) error = NULL;
    if (!try_variant (data, index, n_threads, record, &error))
        record_set_error (record, error);
    return record;
}

static gboolean
take_item (guint64 index, JsonObject *record, gpointer data)
{
    Bench *bench = data;
    const char *error = record_get_text (record, "error");
    if (error) {
        /* Every variant of a bad file gives the same error, which is reported once. */
        if (g_strcmp0 (error, bench->last_error) != 0)
            record_report_error (record);
        g_free (bench->last_error);
        bench->last_error = g_strdup (error);
        return TRUE;
    }
    guint n_variants = bench->plan->variants->len;
    const GPtrArray *rows = bench->results->rows;
    guint first_new = rows->len;
    results_add (bench->results, index % n_variants, bench->pictures->paths[index / n_variants],
                 record);
    for (guint i = first_new; bench->json && i < rows->len; i++)
        record_print (rows->pdata[i]);
    return TRUE;
}

static gboolean
choose_chart (Bench *bench, const GPtrArray *names, GError **error)
{
    if (!bench->paths[REPORT_SVG])
        return !bench->chart ||
               fail (error, "--chart chooses what --svg FILE shows; give that too");
    if (names->len == 0)
        return fail (error, "--svg needs a curve: two values of one attack, or a --search");
    if (!bench->chart)
        bench->chart = names->pdata[0];
    g_autoptr (GString) choices = g_string_new (NULL);
    for (guint i = 0; i < names->len; i++) {
        if (strcmp (bench->chart, names->pdata[i]) == 0)
            return TRUE;
        g_string_append_printf (choices, " %s", (const char *) names->pdata[i]);
    }
    return fail (error, "there is no chart \"%s\"; this run has:%s", bench->chart, choices->str);
}

static gboolean
check_reports (const Bench *bench, GError **error)
{
    if (g_strv_contains ((const char *const *) bench->pictures->paths, "-"))
        return fail (error, "bench reads each picture many times, so it needs files");
    g_autoptr (GHashTable) places = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
    if (bench->json)
        g_hash_table_add (places, resolve_path ("-"));
    for (Report report = 0; report < N_REPORTS; report++) {
        const char *path = bench->paths[report];
        if (!path)
            continue;
        if (!g_hash_table_add (places, resolve_path (path)))
            return fail (error, "%s: two reports cannot share one file", path);
        if (!output_check (path, bench->force, (const char *const *) bench->pictures->paths, error))
            return FALSE;
    }
    return TRUE;
}

static gboolean
start_job (const Bench *bench, Job *job, GError **error)
{
    g_autofree char *plan = plan_describe (bench->plan);
    job_describe (job, "%s", plan);
    /* Pictures are identified by their content, as shards may run on copies of them. */
    for (guint i = 0; i < bench->pictures->size; i++) {
        const char *path = bench->pictures->paths[i];
        g_autoptr (GBytes) content = g_file_test (path, G_FILE_TEST_IS_REGULAR)
                                         ? input_read (path, G_MAXINT32, "a picture", NULL)
                                         : NULL;
        g_autofree char *hash =
            content ? g_compute_checksum_for_bytes (G_CHECKSUM_SHA1, content) : g_strdup (path);
        job_describe (job, "%s", hash);
    }
    const char *first = NULL;
    for (Report report = 0; report < N_REPORTS && !first; report++)
        if (bench->paths[report] && !g_str_has_prefix (bench->paths[report], "/dev/"))
            first = bench->paths[report];
    g_autofree char *folder = g_path_get_dirname (first ? first : ".");
    return job_start (job, folder, error);
}

static GString *
format_report (const Bench *bench, Report report)
{
    switch (report) {
    case REPORT_CSV:
        return format_csv (bench->results);
    case REPORT_JSON_LINES:
        return format_json_lines (bench->results);
    case REPORT_MARKDOWN:
        return format_markdown (bench->results);
    case REPORT_HTML:
        return format_html (bench->results, bench->command);
    default:
        return format_svg (bench->results, bench->chart);
    }
}

static gboolean
write_reports (const Bench *bench, GError **error)
{
    gboolean output_taken = bench->json;
    for (Report report = 0; report < N_REPORTS; report++) {
        const char *path = bench->paths[report];
        if (!path)
            continue;
        g_autoptr (GString) text = format_report (bench, report);
        if (!output_write (path, text->str, text->len, bench->force, error))
            return FALSE;
        output_taken |= strcmp (path, "-") == 0;
    }
    if (!output_taken) {
        g_autoptr (GString) tables = format_text (bench->results);
        print_bytes (tables->str, tables->len);
    }
    return print_check (error);
}

static Status
run (Bench *bench, Job *job, GError **error)
{
    g_autoptr (GPtrArray) charts = curves_list (bench->plan);
    if (!choose_chart (bench, charts, error) || !check_reports (bench, error) ||
        !start_job (bench, job, error))
        return STATUS_TROUBLE;
    g_autoptr (Results) results = results_new (bench->plan);
    bench->results = results;
    guint64 n_items = (guint64) bench->pictures->size * bench->plan->variants->len;
    gboolean ran = job_run (job, "bench", n_items, do_item, take_item, bench, error);
    g_autofree char *last_error = bench->last_error;
    gboolean all_failed = last_error && results->rows->len == 0;
    if (!ran || (!all_failed && !write_reports (bench, error)))
        return STATUS_TROUBLE;
    job_finish (job);
    return last_error ? STATUS_TROUBLE : STATUS_DONE;
}

Status
command_bench (char **argv, GError **error)
{
    g_autofree char *command = command_line_quote (argv);
    Bench bench = {.command = command};
    PlanOptions options;
    g_autoptr (CommandLine) line = command_line_new (
        "IMAGE...",
        "Marks pictures or folders in every combination of size, strength and scheme, attacks\n"
        "each mark, and counts the messages that come back exactly. Lists are joined by commas.",
        "Examples:\n  dirtypaper bench --html report.html photos/\n"
        "  dirtypaper bench --bytes 64,512 --survive social --attacks social,crop:0.9 *.jpg");
    option_plan (line, &options);
    option_text (line, "csv", 0, "FILE", &bench.paths[REPORT_CSV], "Write every trial as CSV");
    option_text (line, "jsonl", 0, "FILE", &bench.paths[REPORT_JSON_LINES],
                 "Write every trial as JSON Lines");
    option_flag (line, "json", 0, &bench.json, "Print those lines instead of the tables");
    option_text (line, "markdown", 0, "FILE", &bench.paths[REPORT_MARKDOWN],
                 "Write the tables as Markdown");
    option_text (line, "html", 0, "FILE", &bench.paths[REPORT_HTML], "Write a report as one page");
    option_text (line, "svg", 0, "FILE", &bench.paths[REPORT_SVG], "Write one of its charts");
    option_text (line, "chart", 0, "NAME", &bench.chart,
                 "Which: jpeg, noise, resize, crop, capacity... (the first)");
    option_flag (line, "force", 0, &bench.force, "Replace reports that exist");
    option_max_pixels (line, &bench.max_pixels);
    g_autoptr (Job) job = job_new (line);
    const char *const *operands = command_line_parse (line, argv, 1, G_MAXUINT, error);
    g_autoptr (Plan) plan = operands ? plan_new (&options, error) : NULL;
    if (!plan || !variants_add (plan, &options, error))
        return STATUS_TROUBLE;
    g_autoptr (Collection) pictures =
        collection_new (operands, g_strv_length ((char **) operands), NULL, FALSE, error);
    bench.plan = plan;
    bench.pictures = pictures;
    return pictures ? run (&bench, job, error) : STATUS_TROUBLE;
}
