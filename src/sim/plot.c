#include "sim/plot.h"

#include "kit/record.h"
#include "report/chart.h"
#include "report/page.h"
#include "report/table.h"

#include <math.h>

typedef struct {
    const char *member, *label;
} Channel;

static Channel
get_channel (JsonObject *result)
{
    return json_object_has_member (result, "flip") ? (Channel){"flip", "Flip rate"}
                                                   : (Channel){"snr_db", "SNR, dB"};
}

/* The limit is the worst channel that any code of this rate could stand. */
static double
get_limit (JsonObject *result)
{
    if (json_object_has_member (result, "flip"))
        return record_get_number (result, "flip_limit");
    return record_get_number (result, "snr_db") - record_get_number (result, "gap_db");
}

static int
compare_points (gconstpointer a, gconstpointer b)
{
    JsonObject *first = *(JsonObject *const *) a, *second = *(JsonObject *const *) b;
    const char *member = get_channel (first).member;
    double difference = record_get_number (first, member) - record_get_number (second, member);
    return (difference > 0) - (difference < 0);
}

static char *
describe_block (JsonObject *result)
{
    return g_strdup_printf ("%.0f bits in %.0f samples, %.4g bit/sample",
                            record_get_number (result, "k"), record_get_number (result, "n"),
                            record_get_number (result, "rate"));
}

/* Where no error was seen, a hollow marker stands at the rate that one error would have given. */
static void
add_curve (Chart *chart, const GPtrArray *points, const char *label, const char *count_member,
           gboolean of_bits)
{
    chart_add_series (chart, label, LINE_WITH_MARKERS);
    for (guint i = 0; i < points->len; i++) {
        JsonObject *point = points->pdata[i];
        double n_wrong = record_get_number (point, count_member);
        double n_sent =
            record_get_number (point, "blocks") * (of_bits ? record_get_number (point, "k") : 1);
        g_autofree char *tip = g_strdup_printf ("%.0f wrong of %.0f", n_wrong, n_sent);
        chart_add_point (chart, record_get_number (point, get_channel (point).member),
                         fmax (n_wrong, 1) / n_sent, n_wrong == 0, tip);
    }
}

static void
append_chart (GString *svg, const GPtrArray *results)
{
    g_autoptr (GPtrArray) points = g_ptr_array_new ();
    g_ptr_array_extend (points, (GPtrArray *) results, NULL, NULL);
    g_ptr_array_sort (points, compare_points);

    JsonObject *first = points->pdata[0];
    g_autofree char *block = describe_block (first);
    g_autofree char *subtitle =
        g_strconcat (block, ". Hollow: no error; one would lie here.", NULL);
    g_autoptr (Chart) chart =
        chart_new (record_get_text (first, "code"), get_channel (first).label, "Error rate");
    chart_set_subtitle (chart, subtitle);
    chart_get_y_axis (chart)->is_log = TRUE;
    axis_include (chart_get_y_axis (chart), 1);
    chart_add_rule (chart, get_limit (first), "capacity");
    add_curve (chart, points, "bits", "bit_errors", TRUE);
    add_curve (chart, points, "blocks", "block_errors", FALSE);
    chart_append_svg (chart, svg);
}

GString *
sim_format_svg (const GPtrArray *results)
{
    GString *svg = g_string_new (NULL);
    append_chart (svg, results);
    return svg;
}

static void
append_counts (GString *page, const GPtrArray *results)
{
    Channel channel = get_channel (results->pdata[0]);
    const char *const columns[][2] = {
        {channel.member, channel.label}, {"blocks", "blocks"}, {"block_errors", "wrong blocks"},
        {"bit_errors", "wrong bits"},    {"ber", "BER"},       {"iterations_mean", "iterations"},
    };
    g_autoptr (Table) table = table_new ("Counts", NULL);
    table_start_row (table);
    for (gsize j = 0; j < G_N_ELEMENTS (columns); j++)
        table_add (table, "%s", columns[j][1]);
    for (guint i = 0; i < results->len; i++) {
        table_start_row (table);
        for (gsize j = 0; j < G_N_ELEMENTS (columns); j++) {
            double value = record_get_number (results->pdata[i], columns[j][0]);
            table_add (table, "%.*g", j > 0 && value < 1 ? 2 : 12, value);
        }
    }
    table_append_html (table, page);
}

GString *
sim_format_html (const GPtrArray *results)
{
    JsonObject *first = results->pdata[0];
    g_autofree char *block = describe_block (first);
    GString *page =
        page_new (record_get_text (first, "code"), block, record_get_text (first, "command"));
    page_start_section (page, "Error rates",
                        "No code of this rate can work beyond the dashed line.", 2);
    append_chart (page, results);
    append_counts (page, results);
    page_end_section (page);
    page_end (page);
    return page;
}
