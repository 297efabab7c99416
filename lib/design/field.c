#include "design/field.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Published shares are rounded, so their sum may be this far from 1. */
#define SHARE_TOLERANCE 0.005

gboolean
dp_field_refuse (const DpField *field, char **words, GError **error, const char *what, ...)
{
    va_list arguments;

    va_start (arguments, what);
    g_autofree char *expected = g_strdup_vprintf (what, arguments);
    va_end (arguments);
    g_autofree char *given = g_strjoinv (" ", words);
    gboolean has_comma = g_regex_match_simple ("[0-9],[0-9]", given, 0, 0);
    g_set_error (error, DP_ERROR, DP_ERROR_INVALID, "%s takes %s, not \"%s\"%s", field->key,
                 expected, given,
                 has_comma ? "; write numbers as in 1234.5, with blanks between them" : "");
    return FALSE;
}

gboolean
dp_field_read_number (const char *word, double min, double max, double *number)
{
    char *end;

    *number = g_ascii_strtod (word, &end);
    return end != word && !*end && !strpbrk (word, "xX") && *number >= min && *number <= max;
}

void
dp_field_append_number (GString *text, double number)
{
    char digits[G_ASCII_DTOSTR_BUF_SIZE];

    g_string_append (text, g_ascii_formatd (digits, sizeof digits, "%.7g", number));
}

static gboolean
read_count (const char *word, const DpField *field, guint *count)
{
    guint64 number = 0;
    gboolean valid = g_ascii_string_to_unsigned (word, 10, field->min, field->max, &number, NULL);

    *count = number;
    return valid;
}

static gboolean
parse_count (const DpField *field, char **words, gpointer value, GError **error)
{
    return (!words[1] && read_count (words[0], field, value)) ||
           dp_field_refuse (field, words, error, "a whole number from %.0f to %.0f", field->min,
                            field->max);
}

static void
format_count (gconstpointer value, GString *text)
{
    g_string_append_printf (text, "%u", *(const guint *) value);
}

const DpFieldType dp_field_count = {parse_count, format_count};

static gboolean
parse_number (const DpField *field, char **words, gpointer value, GError **error)
{
    return (!words[1] && dp_field_read_number (words[0], field->min, field->max, value)) ||
           dp_field_refuse (field, words, error, "a number from %g to %g", field->min, field->max);
}

static void
format_number (gconstpointer value, GString *text)
{
    if (!isnan (*(const double *) value))
        dp_field_append_number (text, *(const double *) value);
}

const DpFieldType dp_field_number = {parse_number, format_number};

static gboolean
parse_share (const DpField *field, char **words, gpointer value, GError **error)
{
    double share = 0;

    if (!parse_number (field, words, &share, error))
        return FALSE;
    *(guint *) value = (guint) (share * 1e6 + 0.5);
    return TRUE;
}

static void
format_share (gconstpointer value, GString *text)
{
    dp_field_append_number (text, *(const guint *) value / 1e6);
}

const DpFieldType dp_field_share = {parse_share, format_share};

static const char *const order_names[] = {
    [DP_CHECKS_IN_RUNS] = "runs",
    [DP_CHECKS_SPREAD] = "spread",
    [DP_CHECKS_RANDOM] = "random",
};

static gboolean
parse_order (const DpField *field, char **words, gpointer value, GError **error)
{
    for (guint order = 0; order < G_N_ELEMENTS (order_names) && !words[1]; order++) {
        if (g_ascii_strcasecmp (words[0], order_names[order]) == 0) {
            *(DpCheckOrder *) value = order;
            return TRUE;
        }
    }
    return dp_field_refuse (field, words, error, "runs, spread or random");
}

static void
format_order (gconstpointer value, GString *text)
{
    g_string_append (text, order_names[*(const DpCheckOrder *) value]);
}

const DpFieldType dp_field_order = {parse_order, format_order};

static gboolean
parse_degree (const DpField *field, char *word, DpDegree *entry, GError **error)
{
    g_auto (GStrv) parts = g_strsplit (word, ":", 0);
    double share;

    if (g_strv_length (parts) != 2 || !read_count (parts[0], field, &entry->degree) ||
        !dp_field_read_number (parts[1], 1e-6, 1, &share))
        return dp_field_refuse (field, (char *[]){word, NULL}, error,
                                "pairs such as 3:0.25, of a degree from %.0f to %.0f and its "
                                "share of the nodes",
                                field->min, field->max);
    entry->ppm = (guint) (share * 1e6 + 0.5);
    return TRUE;
}

static gboolean
parse_profile (const DpField *field, char **words, gpointer value, GError **error)
{
    DpDegree *profile = value;
    double total = 0;

    if (g_strv_length (words) > DP_MAX_DEGREES)
        return dp_field_refuse (field, words, error, "at most %d degrees", DP_MAX_DEGREES);
    memset (profile, 0, DP_MAX_DEGREES * sizeof *profile);
    for (guint i = 0; words[i]; i++) {
        if (!parse_degree (field, words[i], &profile[i], error))
            return FALSE;
        total += profile[i].ppm / 1e6;
    }
    if (fabs (total - 1) > SHARE_TOLERANCE) {
        g_set_error (error, DP_ERROR, DP_ERROR_INVALID, "the shares of %s add up to %g, not 1",
                     field->key, total);
        return FALSE;
    }
    return TRUE;
}

static int
compare_degrees (const void *a, const void *b)
{
    return (int) ((const DpDegree *) a)->degree - (int) ((const DpDegree *) b)->degree;
}

static gboolean
parse_sorted_profile (const DpField *field, char **words, gpointer value, GError **error)
{
    if (!parse_profile (field, words, value, error))
        return FALSE;
    qsort (value, dp_profile_length (value), sizeof (DpDegree), compare_degrees);
    return TRUE;
}

static void
format_profile (gconstpointer value, GString *text)
{
    const DpDegree *profile = value;

    for (guint i = 0; i < dp_profile_length (profile); i++) {
        g_string_append_printf (text, "%s%u:", i ? " " : "", profile[i].degree);
        dp_field_append_number (text, profile[i].ppm / 1e6);
    }
}

const DpFieldType dp_field_profile = {parse_profile, format_profile};
const DpFieldType dp_field_sorted_profile = {parse_sorted_profile, format_profile};

double
dp_profile_mean_degree (const DpDegree *profile)
{
    double edges = 0, nodes = 0;

    for (guint i = 0; i < dp_profile_length (profile); i++) {
        edges += (double) profile[i].degree * profile[i].ppm;
        nodes += profile[i].ppm;
    }
    return edges / nodes;
}

double
dp_profile_edge_share (const DpDegree *profile, guint entry)
{
    double total = 0;

    for (guint i = 0; i < dp_profile_length (profile); i++)
        total += (double) profile[i].degree * profile[i].ppm;
    return (double) profile[entry].degree * profile[entry].ppm / total;
}
