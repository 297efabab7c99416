#include "design/binary/plan.h"

static gboolean
parse_states (const DpField *field, char **words, gpointer value, GError **error)
{
    double n_states;

    if (!words[1] && dp_field_read_number (words[0], field->min, field->max, &n_states)) {
        guint memory = g_bit_storage ((guint) n_states) - 1;
        *(guint *) value = memory;
        if (n_states == 1U << memory && dp_binary_shape (memory))
            return TRUE;
    }
    return dp_field_refuse (field, words, error, "64, 256 or 1024");
}

static void
format_states (gconstpointer value, GString *text)
{
    g_string_append_printf (text, "%u", 1U << *(const guint *) value);
}

static gboolean
parse_answer (const DpField *field, char **words, gpointer value, GError **error)
{
    gboolean yes = g_ascii_strcasecmp (words[0], "yes") == 0;

    if (words[1] || (!yes && g_ascii_strcasecmp (words[0], "no") != 0))
        return dp_field_refuse (field, words, error, "yes or no");
    *(gboolean *) value = yes;
    return TRUE;
}

static void
format_answer (gconstpointer value, GString *text)
{
    g_string_append (text, *(const gboolean *) value ? "yes" : "no");
}

static const DpFieldType states = {parse_states, format_states};
static const DpFieldType answer = {parse_answer, format_answer};

#define AT(member) offsetof (DpBinaryPlan, code.member)

static const DpField fields[] = {
    DP_BLOCK_FIELDS,
    {"flip", &dp_field_number, AT (flip_rate), 0.001, 0.45, TRUE},
    {"weight", &dp_field_number, AT (weight), 0.02, 0.45, TRUE},
    {"states", &states, AT (memory), 64, 1024, TRUE},
    {"quantizer-rate", &dp_field_share, AT (steps_ppm), 0.01, 0.9, TRUE},
    {"erased", &dp_field_share, AT (erased_ppm), 0.01, 0.9, TRUE},
    {"punctured", &answer, AT (punctured), 0, 0, FALSE},
    {"systematic", &answer, AT (graph.systematic), 0, 0, FALSE},
    {"circulant", &dp_field_count, AT (circulant), 0, 100000, FALSE},
    DP_GRAPH_FIELDS (AT (graph)),
    {"round", &dp_field_count, AT (iterations_per_round), 1, 100, FALSE},
    {0},
};
G_STATIC_ASSERT (G_N_ELEMENTS (fields) <= DP_MAX_FIELDS);

static const DpBinaryPlan defaults = {
    .parent.scheme = &dp_binary_scheme,
    .code = {.graph = {.order = DP_CHECKS_SPREAD, .guarded_degree = 4, .reach = 4},
             .iterations_per_round = 3},
};

static gboolean
adopt (DpDesign *design, const DpCatalogueEntry *entry)
{
    if (entry->build != dp_binary_build)
        return FALSE;
    ((DpBinaryPlan *) design)->code = *(const DpBinaryDesign *) entry->design;
    return TRUE;
}

static gboolean
complete (const DpDesign *design, DpCatalogueEntry *entry, GError **error)
{
    entry->description = "binary";
    entry->build = dp_binary_build;
    return dp_binary_plan_check ((const DpBinaryPlan *) design, error);
}

const DpScheme dp_binary_scheme = {
    .name = "binary",
    .size = sizeof (DpBinaryPlan),
    .code_offset = offsetof (DpBinaryPlan, code),
    .defaults = &defaults,
    .fields = fields,
    .adopt = adopt,
    .complete = complete,
    .tools = {[DP_TOOL_MEASURE] = dp_binary_measure,
              [DP_TOOL_TUNE] = dp_binary_tune,
              [DP_TOOL_FIT] = dp_binary_fit,
              [DP_TOOL_SEARCH_TRELLIS] = dp_binary_choose_rate,
              [DP_TOOL_TRACE] = dp_binary_trace},
};
