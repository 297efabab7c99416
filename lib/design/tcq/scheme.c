#include "design/tcq/plan.h"

#include <math.h>

static gboolean
parse_states (const DpField *field, char **words, gpointer value, GError **error)
{
    guint64 n_states;

    if (words[1] ||
        !g_ascii_string_to_unsigned (words[0], 10, field->min, field->max, &n_states, NULL) ||
        (n_states & (n_states - 1)))
        return dp_field_refuse (field, words, error, "a power of two from %.0f to %.0f", field->min,
                                field->max);
    *(DpTcqShape *) value = *dp_tcq_shape (g_bit_storage (n_states - 1));
    return TRUE;
}

static void
format_states (gconstpointer value, GString *text)
{
    g_string_append_printf (text, "%u", 1U << ((const DpTcqShape *) value)->memory);
}

static gboolean
parse_polynomials (const DpField *field, char **words, gpointer value, GError **error)
{
    DpTcqShape *shape = value;
    guint64 n_states = 1U << shape->memory, h0, h1;

    if (g_strv_length (words) != 2 ||
        !g_ascii_string_to_unsigned (words[0], 8, n_states + 1, 2 * n_states - 1, &h0, NULL) ||
        !g_ascii_string_to_unsigned (words[1], 8, 2, n_states - 2, &h1, NULL) || h0 % 2 == 0 ||
        h1 % 2 == 1)
        return dp_field_refuse (field, words, error,
                                "two octal numbers for %u states: an odd one from %o to %o, and "
                                "an even one from 2 to %o",
                                (guint) n_states, (guint) n_states + 1, 2 * (guint) n_states - 1,
                                (guint) n_states - 2);
    if (h0 != shape->h0 || h1 != shape->h1)
        *shape = (DpTcqShape){shape->memory, h0, h1, NAN};
    return TRUE;
}

static void
format_polynomials (gconstpointer value, GString *text)
{
    const DpTcqShape *shape = value;

    g_string_append_printf (text, "%o %o", shape->h0, shape->h1);
}

static gboolean
parse_shift (const DpField *field, char **words, gpointer value, GError **error)
{
    float *shifts = value;
    guint n_words = g_strv_length (words);
    gboolean valid = n_words == 1 || n_words == 3;

    for (guint i = 0; valid && i < 3; i++) {
        double number = 0;
        valid = i >= n_words || dp_field_read_number (words[i], field->min, field->max, &number);
        shifts[i + 1] = (float) number;
    }
    return valid || dp_field_refuse (field, words, error, "one or three numbers from %g to %g",
                                     field->min, field->max);
}

static void
format_shift (gconstpointer value, GString *text)
{
    const float *shifts = value;

    for (guint i = 1; i < 4 && shifts[i] > 0; i++)
        dp_field_append_number (g_string_append (text, i > 1 ? " " : ""), shifts[i]);
}

static const DpFieldType states = {parse_states, format_states};
static const DpFieldType polynomials = {parse_polynomials, format_polynomials};
static const DpFieldType shift = {parse_shift, format_shift};

#define AT(member) offsetof (DpTcqIraPlan, member)

static const DpField fields[] = {
    DP_BLOCK_FIELDS,
    {"snr", &dp_field_number, AT (snr_db), -30, 60, TRUE},
    {"states", &states, AT (shape), 1 << DP_TCQ_MIN_MEMORY, 1 << DP_TCQ_MAX_MEMORY, TRUE},
    {"polynomials", &polynomials, AT (shape), 0, 0, FALSE},
    {"granular-gain", &dp_field_number, AT (shape.granular_gain_db), -6, 1.54, FALSE},
    {"shift", &shift, AT (code.shifts), 0.01, DP_TCQ_PERIOD - 0.01, TRUE},
    DP_GRAPH_FIELDS (AT (code.graph)),
    {"pilots", &dp_field_share, AT (code.graph.pilot_ppm), 0, DP_MAX_PILOT_SHARE, FALSE},
    {"iterations", &dp_field_count, AT (code.limits.max_iterations), 1, 100000, FALSE},
    {"patience", &dp_field_count, AT (code.limits.patience), 0, 100000, FALSE},
    {"damping", &dp_field_number, AT (code.limits.damping), 0, 0.9, FALSE},
    {0},
};
G_STATIC_ASSERT (G_N_ELEMENTS (fields) <= DP_MAX_FIELDS);

static const DpTcqIraPlan defaults = {
    .parent.scheme = &dp_tcq_ira_scheme,
    .code = {.graph = {.guarded_degree = 2, .reach = 24},
             .limits = {.max_iterations = 300, .patience = 20}},
};

static gboolean
adopt (DpDesign *design, const DpCatalogueEntry *entry)
{
    DpTcqIraPlan *plan = (DpTcqIraPlan *) design;

    if (entry->build != dp_tcq_ira_build)
        return FALSE;
    plan->code = *(const DpTcqIraDesign *) entry->design;
    plan->shape = plan->code.shape ? *plan->code.shape : *dp_tcq_shape (plan->code.memory);
    plan->snr_db = entry->snr_db;
    return TRUE;
}

static DpCode *
build (const DpCatalogueEntry *entry, gsize k, gsize n)
{
    const DpTcqIraPlan *plan = entry->design;
    DpTcqIraDesign code = plan->code;

    code.shape = &plan->shape;
    if ((double) k * dp_profile_mean_degree (code.graph.variables) > G_MAXINT32)
        return NULL;
    return dp_tcq_ira_new (&code, k, n, entry->snr_db);
}

static gboolean
complete (const DpDesign *design, DpCatalogueEntry *entry, GError **error)
{
    const DpTcqIraPlan *plan = (const DpTcqIraPlan *) design;

    if (isnan (plan->shape.granular_gain_db))
        return dp_design_fail (design, "polynomials", error,
                               "these polynomials need their granular-gain; a search of the "
                               "trellis with one try measures it");
    entry->description = "TCQ, IRA";
    entry->snr_db = plan->snr_db;
    entry->build = build;
    return dp_design_check_graph (design, &plan->code.graph, design->k,
                                  dp_tcq_ira_plan_checks (plan), error);
}

const DpScheme dp_tcq_ira_scheme = {
    .name = "tcq-ira",
    .size = sizeof (DpTcqIraPlan),
    .defaults = &defaults,
    .fields = fields,
    .adopt = adopt,
    .complete = complete,
    .tools = {[DP_TOOL_MEASURE] = dp_tcq_ira_measure,
              [DP_TOOL_TUNE] = dp_tcq_ira_tune,
              [DP_TOOL_FIT] = dp_tcq_ira_fit,
              [DP_TOOL_SEARCH_TRELLIS] = dp_tcq_ira_search_trellis,
              [DP_TOOL_TRACE] = dp_tcq_ira_trace},
};
