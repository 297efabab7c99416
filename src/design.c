/* dirtypaper design: measures and improves the design of a code. */
#include "commands.h"
#include "design/plot.h"
#include "design/source.h"
#include "kit/options.h"
#include "kit/output.h"
#include "kit/progress.h"
#include "kit/record.h"

#include <string.h>

#define DEFAULT_BASE "tcq256-ira"

/* An action measures the design, changes it, or does neither. Unless it measures, it prints it. */
typedef struct {
    const char *name;
    DpDesignReport *(*measure) (const DpDesign *, const DpDesignOptions *, GError **);
    DpDesignReport *(*change) (DpDesign *, const DpDesignOptions *, GError **);
} Action;

static const Action actions[] = {
    {"show", NULL, NULL},
    {"exit", dp_design_measure, NULL},
    {"trellis", NULL, dp_design_search_trellis},
    {"tune", NULL, dp_design_tune},
    {"fit", NULL, dp_design_fit},
    {"trace", dp_design_trace, NULL},
};

/* The keys of the design file, which are options too. They are set in this order. */
static const struct {
    const char *name, *placeholder, *help;
} keys[] = {
    {"bits", "K", "Message bits in a block"},
    {"samples", "N", "Samples in a block"},
    {"snr", "DB", "The SNR to design for"},
    {"states", "N", "States of the quantizer's trellis"},
    {"polynomials", "'H0 H1'", "Its polynomials, in octal (the best known)"},
    {"granular-gain", "DB", "Their granular gain"},
    {"shift", "SHIFTS", "Shift of the second codebook; or three shifts, for four codebooks"},
    {"flip", "P", "Binary: the flip rate to design for"},
    {"weight", "W", "Binary: the share of the bits that may change"},
    {"quantizer-rate", "R", "Binary: steps of the trellis for each sample"},
    {"erased", "SHARE", "Binary: positions that carry the quantizer's bit alone"},
    {"punctured", "yes|no", "Binary: the accumulator has bits for those too"},
    {"systematic", "yes|no", "Binary: the message's own bits are sent"},
    {"circulant", "N", "Binary: size of the circulants of a quasi-cyclic graph, or 0"},
    {"round", "N", "Binary: iterations between runs of BCJR"},
    {"variables", "PROFILE", "Degrees and their shares of the nodes, as '2:0.4 3:0.6'"},
    {"checks", "PROFILE", "The same for the checks"},
    {"pilots", "SHARE", "Share of the edges that carry a known bit"},
    {"check-order", "ORDER", "runs, spread or random"},
    {"guarded-degree", "N", "Keep the edges of variables up to this degree apart"},
    {"reach", "N", "By so many checks"},
    {"graph-seed", "N", "Seed of the graph"},
    {"iterations", "N", "Most iterations of the decoder"},
    {"patience", "N", "Give up after N iterations without progress"},
    {"damping", "SHARE", "Shrink the detector's LLRs by this while it knows little"},
};

typedef struct {
    const char *values[G_N_ELEMENTS (keys)];
    const char *priors, *output, *svg, *html;
    guint64 probe, max_degree, tries, seed, n_threads;
    double min_intercept;
    gboolean json, force;
} Arguments;

static void
add_options (CommandLine *line, Arguments *args)
{
    for (gsize i = 0; i < G_N_ELEMENTS (keys); i++)
        option_text (line, keys[i].name, 0, keys[i].placeholder, &args->values[i], keys[i].help);
    option_count (line, "probe", "N", 10000, 10000000, &args->probe,
                  "Samples behind each measurement (100000)");
    option_text (line, "priors", 0, "KIND", &args->priors,
                 "exit, tune: gaussian or erasure (gaussian)");
    option_number (line, "min-intercept", "BITS", 0, 1, &args->min_intercept,
                   "tune: floor on the curve's intercept (0.001)");
    option_count (line, "max-degree", "N", 4, 2000, &args->max_degree,
                  "fit: highest degree of a variable (1000)");
    option_count (line, "tries", "N", 1, 1000000, &args->tries,
                  "fit: rounds (3); trellis: pairs of polynomials (100)");
    option_count (line, "seed", "N", 0, G_MAXINT64, &args->seed, "Seed of the measurements (0)");
    option_threads (line, &args->n_threads);
    option_text (line, "output", 'o', "FILE", &args->output, "Write the design to FILE");
    option_text (line, "svg", 0, "FILE", &args->svg, "Draw the main chart");
    option_text (line, "html", 0, "FILE", &args->html, "Draw all charts on a page");
    option_flag (line, "json", 0, &args->json, "Print figures, curves and design as JSON");
    option_flag (line, "force", 0, &args->force, "Replace these files if they exist");
}

static const Action *
find_action (const char *name, GError **error)
{
    for (gsize i = 0; i < G_N_ELEMENTS (actions); i++)
        if (g_str_equal (name, actions[i].name))
            return &actions[i];
    fail (error, "there is no action \"%s\"; there are show, exit, trellis, tune, fit and trace",
          name);
    return NULL;
}

static gboolean
check_outputs (const Action *action, Arguments *args, GError **error)
{
    if (!action->measure && !action->change && (args->svg || args->html))
        return fail (error, "show has nothing to draw; try exit or trace");
    if (!action->measure && !args->output && !args->json)
        args->output = "-";

    const char *paths[] = {args->output, args->svg, args->html, args->json ? "-" : NULL};
    for (gsize i = 0; i < G_N_ELEMENTS (paths); i++) {
        for (gsize j = 0; paths[i] && j < i; j++)
            if (g_strcmp0 (paths[i], paths[j]) == 0)
                return fail (error, "two results would go to %s; give each its own file",
                             g_str_equal (paths[i], "-") ? "standard output" : paths[i]);
        if (paths[i] && !output_check (paths[i], args->force, NULL, error))
            return FALSE;
    }
    return TRUE;
}

static DpDesignOptions *
make_options (const Arguments *args, GError **error)
{
    g_autoptr (DpDesignOptions) options = dp_design_options_new ();
    gboolean erasure = g_strcmp0 (args->priors, "erasure") == 0;

    if (args->priors && !erasure && !g_str_equal (args->priors, "gaussian")) {
        fail (error, "--priors takes gaussian or erasure, not \"%s\"", args->priors);
        return NULL;
    }
    dp_design_options_set_tries (options, args->tries);
    dp_design_options_set_seed (options, args->seed);
    dp_design_options_set_threads (options, args->n_threads);
    gboolean valid =
        (!erasure || dp_design_options_set_priors (options, DP_PRIORS_ERASURE, error)) &&
        (!args->probe || dp_design_options_set_probe (options, args->probe, error)) &&
        (!args->max_degree ||
         dp_design_options_set_max_degree (options, args->max_degree, error)) &&
        (args->min_intercept < 0 ||
         dp_design_options_set_min_intercept (options, args->min_intercept, error));
    return valid ? g_steal_pointer (&options) : NULL;
}

static DpDesign *
make_design (const char *base, const Arguments *args, GError **error)
{
    g_autoptr (DpDesign) design = design_open (base, error);

    for (gsize i = 0; design && i < G_N_ELEMENTS (keys); i++)
        if (args->values[i] && !dp_design_set (design, keys[i].name, args->values[i], error))
            return NULL;
    return g_steal_pointer (&design);
}

static JsonArray *
curve_to_json (const DpDesignReport *report, const char *name)
{
    JsonArray *curve = json_array_new ();
    gsize n_points;
    const double *points = dp_design_report_get_curve (report, name, &n_points);

    for (gsize i = 0; i < n_points; i++) {
        JsonObject *point = json_object_new ();
        record_set_rounded (point, "x", points[2 * i], 7);
        record_set_rounded (point, "y", points[2 * i + 1], 7);
        json_array_add_object_element (curve, point);
    }
    return curve;
}

static void
print_json (const DpDesign *design, const DpDesignReport *report, const char *command)
{
    g_autoptr (JsonObject) record = json_object_new ();
    g_autofree char *text = dp_design_to_text (design);
    const char *name;

    for (guint i = 0; report && (name = dp_design_report_list_figures (report, i)); i++)
        record_set_rounded (record, name, dp_design_report_get_figure (report, name), 7);
    for (guint i = 0; report && (name = dp_design_report_list_curves (report, i)); i++)
        json_object_set_array_member (record, name, curve_to_json (report, name));
    record_set_text (record, "design", text);
    record_set_text (record, "version", dp_version ());
    record_set_text (record, "command", command);
    record_print (record);
}

/* Appends one figure to a line, each after @prefix. */
static void
append_figures (GString *text, const DpDesignReport *report, const char *prefix)
{
    const char *name;

    for (guint i = 0; report && (name = dp_design_report_list_figures (report, i)); i++)
        g_string_append_printf (text, "%s%-22s %.6g\n", prefix, name,
                                dp_design_report_get_figure (report, name));
}

static GString *
format_design (const DpDesign *design, const DpDesignReport *report, const char *command)
{
    g_autofree char *one_line = escape_controls (command, strlen (command), FALSE);
    g_autofree char *body = dp_design_to_text (design);
    GString *text = g_string_new (NULL);

    g_string_append_printf (text, "# %s\n", one_line);
    append_figures (text, report, "# ");
    return g_string_append (text, body);
}

/* Frees @text. */
static gboolean
write_text (const char *path, GString *text, const Arguments *args, GError **error)
{
    g_autoptr (GBytes) bytes = g_string_free_to_bytes (text);

    return output_write_bytes (path, bytes, args->force, error);
}

static gboolean
write_results (const DpDesign *design, const DpDesignReport *report, const Arguments *args,
               const char *command, GError **error)
{
    const char *const paths[] = {args->output ? args->output : "", args->svg ? args->svg : "",
                                 args->html ? args->html : "", NULL};

    if (args->json) {
        print_json (design, report, command);
    } else if (!g_strv_contains (paths, "-")) {
        g_autoptr (GString) figures = g_string_new (NULL);
        append_figures (figures, report, "");
        print_result ("%s", figures->str);
    }
    return (!args->output ||
            write_text (args->output, format_design (design, report, command), args, error)) &&
           (!args->svg ||
            write_text (args->svg, design_format_svg (design, report), args, error)) &&
           (!args->html ||
            write_text (args->html, design_format_html (design, report, command), args, error));
}

static gboolean
run_action (const char *const *operands, Arguments *args, const char *command, GError **error)
{
    const Action *action = find_action (operands[0], error);

    if (!action || !check_outputs (action, args, error))
        return FALSE;
    g_autoptr (DpDesignOptions) options = make_options (args, error);
    g_autoptr (DpDesign) design =
        options ? make_design (operands[1] ? operands[1] : DEFAULT_BASE, args, error) : NULL;
    if (!design)
        return FALSE;
    if (!action->measure && !action->change)
        return write_results (design, NULL, args, command, error);
    Progress *progress = progress_new ("design", 0, 1);
    g_autoptr (DpDesignReport) report = action->measure ? action->measure (design, options, error)
                                                        : action->change (design, options, error);
    progress_free (progress);
    return report && write_results (design, report, args, command, error);
}

Status
command_design (char **argv, GError **error)
{
    g_autofree char *command = command_line_quote (argv);
    Arguments args = {.min_intercept = -1};
    g_autoptr (CommandLine) line = command_line_new (
        "ACTION [CODE | FILE]",
        "Designs a code. It starts from a built-in code (" DEFAULT_BASE ") or a design file, sets\n"
        "the keys that are given as options, and then acts:\n\n"
        "  show     Print the design file\n"
        "  exit     Measure the detector's EXIT curve, its area and its intercept\n"
        "  trellis  Search for the polynomials of the greatest granular gain\n"
        "  tune     Choose the inner code's free parameter, such as the shift\n"
        "  fit      Fit the degree profiles\n"
        "  trace    Draw the EXIT chart, and follow a real decoder through it",
        "Examples:\n"
        "  dirtypaper design exit --states 64 --shift 0.8 --snr -2.8 --svg exit.svg\n"
        "  dirtypaper design tune --states 64 --snr -2.5 --min-intercept 0.005 |\n"
        "      dirtypaper design fit - -o my.design\n"
        "  dirtypaper sim --code my.design --snr -2.5");
    add_options (line, &args);

    const char *const *operands = command_line_parse (line, argv, 1, 2, error);
    return operands && run_action (operands, &args, command, error) ? STATUS_DONE : STATUS_TROUBLE;
}
