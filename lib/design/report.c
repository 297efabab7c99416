#include "design/report.h"

#include <math.h>

/* An error floor leaves a few bits wrong, and a decoder that stalls leaves many. */
#define MOST_WRONG_SHARE 0.001

/* A figure has one value, and a curve two for each point. */
typedef struct {
    GPtrArray *names;   /* in the order in which they came */
    GHashTable *values; /* a GArray of doubles for each name */
} Table;

struct DpDesignReport {
    Table figures, curves;
};

static Table
table_new (void)
{
    return (Table){g_ptr_array_new (), g_hash_table_new_full (g_str_hash, g_str_equal, NULL,
                                                              (GDestroyNotify) g_array_unref)};
}

static GArray *
find_or_add_values (const Table *table, const char *name)
{
    if (!g_hash_table_contains (table->values, name)) {
        g_ptr_array_add (table->names, (char *) name);
        g_hash_table_insert (table->values, (char *) name,
                             g_array_new (FALSE, FALSE, sizeof (double)));
    }
    return g_hash_table_lookup (table->values, name);
}

DpDesignReport *
dp_design_report_new (void)
{
    return g_memdup2 (&(DpDesignReport){table_new (), table_new ()}, sizeof (DpDesignReport));
}

void
dp_design_report_free (DpDesignReport *report)
{
    if (!report)
        return;
    g_ptr_array_unref (report->figures.names);
    g_hash_table_unref (report->figures.values);
    g_ptr_array_unref (report->curves.names);
    g_hash_table_unref (report->curves.values);
    g_free (report);
}

void
dp_design_report_set_figure (DpDesignReport *report, const char *name, double value)
{
    g_array_append_val (g_array_set_size (find_or_add_values (&report->figures, name), 0), value);
}

void
dp_design_report_add_point (DpDesignReport *report, const char *name, double x, double y)
{
    g_array_append_vals (find_or_add_values (&report->curves, name), (double[]){x, y}, 2);
}

const char *
dp_design_report_list_figures (const DpDesignReport *report, guint index)
{
    return index < report->figures.names->len ? report->figures.names->pdata[index] : NULL;
}

double
dp_design_report_get_figure (const DpDesignReport *report, const char *name)
{
    const GArray *values = g_hash_table_lookup (report->figures.values, name);

    return values ? g_array_index (values, double, 0) : NAN;
}

const char *
dp_design_report_list_curves (const DpDesignReport *report, guint index)
{
    return index < report->curves.names->len ? report->curves.names->pdata[index] : NULL;
}

const double *
dp_design_report_get_curve (const DpDesignReport *report, const char *name, gsize *n_points)
{
    const GArray *values = g_hash_table_lookup (report->curves.values, name);

    *n_points = values ? values->len / 2 : 0;
    return values ? &g_array_index (values, double, 0) : NULL;
}

void
dp_design_report_set_outcome (DpDesignReport *report, const guint8 *sent, const guint8 *decoded,
                              gsize k, guint iterations)
{
    guint n_wrong = 0;

    for (gsize i = 0; i < k; i++)
        n_wrong += decoded[i] != sent[i];
    dp_design_report_set_figure (report, "iterations", iterations);
    dp_design_report_set_figure (report, "bit_errors", n_wrong);
    dp_design_report_set_figure (report, "decoded", n_wrong <= MOST_WRONG_SHARE * (double) k);
}
