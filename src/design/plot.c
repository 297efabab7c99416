#include "design/plot.h"

#include "report/chart.h"
#include "report/markup.h"
#include "report/page.h"
#include "report/table.h"

typedef struct {
    const char *curve, *label;
    LineStyle style;
} Series;

typedef struct {
    const char *title, *x_label, *y_label;
    gboolean x_is_information, y_is_log;
    Series series[4]; /* the chart is drawn if the report has the first */
} Layout;

static const Layout layouts[] = {
    {"EXIT chart",
     "Information from variables to checks, bit",
     "Information from checks to variables, bit",
     TRUE,
     FALSE,
     {{"checks", "Detector and checks", LINE_SOLID},
      {"variables", "Variables", LINE_DASHED},
      {"trajectory", "Real decoder", LINE_THIN}}},
    {"Density evolution against BCJR",
     "Information from the graph to BCJR, bit",
     "Information from BCJR to the graph, bit",
     TRUE,
     FALSE,
     {{"evolution", "Density evolution", LINE_DASHED},
      {"bcjr", "BCJR", LINE_WITH_MARKERS},
      {"trajectory", "Real decoder", LINE_THIN}}},
    {"Transfer curve of BCJR",
     "Information from the graph to BCJR, bit",
     "Information from BCJR to the graph, bit",
     TRUE,
     FALSE,
     {{"bcjr", "BCJR", LINE_WITH_MARKERS}}},
    {"Width of the tunnel",
     "Information from variables to checks, bit",
     "Gain in one iteration, bit",
     TRUE,
     FALSE,
     {{"tunnel", "Predicted, all checks at once", LINE_SOLID},
      {"steps", "Real decoder, in layers", LINE_THIN}}},
    {"Area against shift",
     "Shift",
     "Area under the EXIT curve, bit/sample",
     FALSE,
     FALSE,
     {{"area_by_shift", "Area", LINE_WITH_MARKERS}}},
    {"Intercept against shift",
     "Shift",
     "Information without priors, bit",
     FALSE,
     TRUE,
     {{"intercept_by_shift", "Intercept", LINE_WITH_MARKERS}}},
    {"EXIT curve of the detector",
     "Prior information, bit",
     "Extrinsic information, bit",
     TRUE,
     FALSE,
     {{"detector", "Quantizer and accumulator", LINE_WITH_MARKERS}}},
    {"Search for polynomials",
     "Trellises tried",
     "Granular gain on the first probe, dB",
     FALSE,
     FALSE,
     {{"gain_by_try", "Best so far", LINE_WITH_MARKERS}}},
};

static char *
describe (const DpDesign *design)
{
    static const char *const keys[] = {"scheme", "states", "bits", "samples", "snr", "flip"};
    GString *text = g_string_new (NULL);

    for (gsize i = 0; i < G_N_ELEMENTS (keys); i++) {
        g_autofree char *value = dp_design_get (design, keys[i]);
        if (value)
            g_string_append_printf (text, "%s%s %s", i ? ", " : "", keys[i], value);
    }
    return g_string_free (text, FALSE);
}

/* Returns whether the report has the curves for this chart. */
static gboolean
append_chart (const Layout *layout, const DpDesign *design, const DpDesignReport *report,
              GString *svg)
{
    g_autoptr (Chart) chart = chart_new (layout->title, layout->x_label, layout->y_label);
    g_autofree char *subtitle = describe (design);
    gsize n_points;

    if (!dp_design_report_get_curve (report, layout->series[0].curve, &n_points))
        return FALSE;
    chart_set_subtitle (chart, subtitle);
    if (layout->x_is_information)
        *chart_get_x_axis (chart) = (Axis){.is_fixed = TRUE, .min = 0, .max = 1};
    chart_get_y_axis (chart)->is_log = layout->y_is_log;
    for (const Series *series = layout->series; series->curve; series++) {
        const double *points = dp_design_report_get_curve (report, series->curve, &n_points);
        if (points)
            chart_add_series (chart, series->label, series->style);
        for (gsize i = 0; points && i < n_points; i++, points += 2) {
            g_autofree char *tip = g_strdup_printf ("%.4g, %.4g", points[0], points[1]);
            chart_add_point (chart, points[0], points[1], FALSE, tip);
        }
    }
    chart_append_svg (chart, svg);
    return TRUE;
}

GString *
design_format_svg (const DpDesign *design, const DpDesignReport *report)
{
    GString *svg = g_string_new (NULL);

    for (gsize i = 0; i < G_N_ELEMENTS (layouts); i++)
        if (append_chart (&layouts[i], design, report, svg))
            break;
    return svg;
}

static void
append_tables (const DpDesign *design, const DpDesignReport *report, GString *page)
{
    g_autoptr (Table) figures = table_new ("Figures", NULL);
    g_autofree char *text = dp_design_to_text (design);
    const char *name;

    table_start_row (figures);
    table_add (figures, "Figure");
    table_add (figures, "Value");
    for (guint i = 0; (name = dp_design_report_list_figures (report, i)); i++) {
        table_start_row (figures);
        table_add (figures, "%s", name);
        table_add (figures, "%.6g", dp_design_report_get_figure (report, name));
    }
    table_append_html (figures, page);
    markup_append (page, "<pre style='white-space:pre-wrap;margin:0'>%s</pre>\n", text);
}

GString *
design_format_html (const DpDesign *design, const DpDesignReport *report, const char *command)
{
    g_autofree char *summary = describe (design);
    GString *page = page_new ("Code design", summary, command);

    page_start_section (page, "Charts", "Information is the mutual information with the bit sent.",
                        2);
    for (gsize i = 0; i < G_N_ELEMENTS (layouts); i++)
        append_chart (&layouts[i], design, report, page);
    page_end_section (page);
    page_start_section (page, "Result", "The text on the right is a design file.", 2);
    append_tables (design, report, page);
    page_end_section (page);
    page_end (page);
    return page;
}
