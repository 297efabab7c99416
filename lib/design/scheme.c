#include "design/scheme.h"

#include <math.h>

/* The graph's highest degrees take up a difference in edges of this share. */
#define EDGE_TOLERANCE 0.02

const DpField *
dp_scheme_find_field (const DpScheme *scheme, const char *key, GError **error)
{
    g_autoptr (GString) keys = g_string_new (NULL);

    for (const DpField *field = scheme->fields; field->key; field++) {
        if (g_ascii_strcasecmp (field->key, key) == 0)
            return field;
        g_string_append_printf (keys, "%s%s", keys->len ? ", " : "", field->key);
    }
    g_set_error (error, DP_ERROR, DP_ERROR_INVALID,
                 "a design for %s has no key \"%s\" to set; it has %s", scheme->name, key,
                 keys->str);
    return NULL;
}

gboolean
dp_design_fail (const DpDesign *design, const char *key, GError **error, const char *format, ...)
{
    const DpScheme *scheme = design->scheme;
    guint line = design->lines[dp_scheme_find_field (scheme, key, NULL) - scheme->fields];
    va_list arguments;

    va_start (arguments, format);
    g_propagate_error (error, g_error_new_valist (DP_ERROR, DP_ERROR_INVALID, format, arguments));
    va_end (arguments);
    if (line)
        g_prefix_error (error, "line %u: ", line);
    return FALSE;
}

gboolean
dp_design_check_graph (const DpDesign *design, const DpGraphDesign *graph, gsize k, gsize n_checks,
                       GError **error)
{
    double at_variables = (double) k * dp_profile_mean_degree (graph->variables);
    double at_checks =
        (double) n_checks * dp_profile_mean_degree (graph->checks) * (1 - graph->pilot_ppm / 1e6);

    return fabs (at_variables / at_checks - 1) <= EDGE_TOLERANCE ||
           dp_design_fail (design, "variables", error,
                           "the variables have %.0f edges and the checks %.0f; fit the profiles "
                           "to this rate, or change bits or samples",
                           at_variables, at_checks);
}
