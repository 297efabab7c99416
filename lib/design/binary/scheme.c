#include "design/binary/scheme.h"

#include <math.h>

#define LEAST_ROOM 0.01
#define LEAST_CHECKS 0.02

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
parse_share (const DpField *field, char **words, gpointer value, GError **error)
{
    double share;

    if (!dp_field_number.parse (field, words, &share, error))
        return FALSE;
    *(guint *) value = (guint) lround (share * 1e6);
    return TRUE;
}

static void
format_share (gconstpointer value, GString *text)
{
    dp_field_append_number (text, *(const guint *) value / 1e6);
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
static const DpFieldType share = {parse_share, format_share};
static const DpFieldType answer = {parse_answer, format_answer};

#define AT(member) offsetof (DpBinaryPlan, code.member)

static const DpField fields[] = {
    DP_BLOCK_FIELDS,
    {"flip", &dp_field_number, AT (flip_rate), 0.001, 0.45, TRUE},
    {"weight", &dp_field_number, AT (weight), 0.02, 0.45, TRUE},
    {"states", &states, AT (memory), 64, 1024, TRUE},
    {"quantizer-rate", &share, AT (steps_ppm), 0.01, 0.9, TRUE},
    {"erased", &share, AT (erased_ppm), 0.01, 0.9, TRUE},
    {"punctured", &answer, AT (punctured), 0, 0, FALSE},
    {"systematic", &answer, AT (graph.systematic), 0, 0, FALSE},
    {"circulant", &dp_field_count, AT (circulant), 0, 100000, FALSE},
    DP_GRAPH_FIELDS (AT (graph)),
    {"round", &dp_field_count, AT (iterations_per_round), 1, 100, FALSE},
    {0},
};
G_STATIC_ASSERT (G_N_ELEMENTS (fields) <= DP_MAX_FIELDS);

static const DpBinaryPlan defaults = {
    .code = {.graph = {.order = DP_CHECKS_SPREAD, .guarded_degree = 4, .reach = 4},
             .iterations_per_round = 3},
};

double
dp_binary_plan_accumulated (const DpBinaryPlan *plan)
{
    return 1 - (plan->code.punctured ? 0 : plan->code.erased_ppm / 1e6) -
           (plan->code.graph.systematic ? dp_binary_plan_rate (plan) : 0);
}

double
dp_binary_plan_room (const DpBinaryPlan *plan)
{
    return 1 - dp_binary_plan_rate (plan) - plan->code.steps_ppm / 1e6;
}

gboolean
dp_binary_plan_check_rates (const DpBinaryPlan *plan, GError **error)
{
    double rate = dp_binary_plan_rate (plan);

    if (dp_binary_plan_room (plan) < LEAST_ROOM)
        return dp_design_fail (&plan->parent, "quantizer-rate", error,
                               "with %.4g bits to a sample, quantizer-rate must be at most %.4g",
                               rate, 1 - LEAST_ROOM - rate);
    if (1 - plan->code.erased_ppm / 1e6 - rate < LEAST_CHECKS)
        return dp_design_fail (&plan->parent, "erased", error,
                               "with %.4g bits to a sample, erased must be at most %.4g", rate,
                               1 - LEAST_CHECKS - rate);
    return TRUE;
}

static gboolean
check_circulant (const DpBinaryPlan *plan, GError **error)
{
    const DpDesign *design = &plan->parent;
    guint size = plan->code.circulant;

    if (size && (!plan->code.punctured || plan->code.graph.systematic))
        return dp_design_fail (design, "circulant", error,
                               "a quasi-cyclic code must be punctured, and not systematic");
    if (size && (design->k % size || design->n % size || design->k / size < DP_CODEC_MIN_BITS))
        return dp_design_fail (design, "circulant", error,
                               "circulant must divide bits and samples, and be at most %u",
                               design->k / DP_CODEC_MIN_BITS);
    return TRUE;
}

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
    const DpBinaryPlan *plan = (const DpBinaryPlan *) design;

    entry->description = "binary";
    entry->build = dp_binary_build;
    return dp_binary_plan_check_rates (plan, error) && check_circulant (plan, error) &&
           dp_design_check_graph (design, &plan->code.graph, design->k,
                                  lround (dp_binary_plan_accumulated (plan) * design->n), error);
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
