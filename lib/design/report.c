#include "design/report.h"

#include <math.h>

/* A figure has one value, and a curve two for each point. */
typedef struct {
    const char *name;
    GArray *values;
} Item;

struct DpDesignReport {
    GArray *figures, *curves; /* of Item */
};

static void
item_clear (gpointer item)
{
    g_array_unref (((Item *) item)->values);
}

static GArray *
items_new (void)
{
    GArray *items = g_array_new (FALSE, FALSE, sizeof (Item));

    g_array_set_clear_func (items, item_clear);
    return items;
}

static const char *
item_name (const GArray *items, guint index)
{
    return index < items->len ? g_array_index (items, Item, index).name : NULL;
}

static GArray *
find_values (const GArray *items, const char *name)
{
    for (guint i = 0; i < items->len; i++)
        if (g_str_equal (item_name (items, i), name))
            return g_array_index (items, Item, i).values;
    return NULL;
}

static GArray *
find_or_add_values (GArray *items, const char *name)
{
    Item item = {name, find_values (items, name)};

    if (!item.values) {
        item.values = g_array_new (FALSE, FALSE, sizeof (double));
        g_array_append_val (items, item);
    }
    return item.values;
}

DpDesignReport *
dp_design_report_new (void)
{
    DpDesignReport *report = g_new (DpDesignReport, 1);

    *report = (DpDesignReport){items_new (), items_new ()};
    return report;
}

void
dp_design_report_free (DpDesignReport *report)
{
    if (!report)
        return;
    g_array_unref (report->figures);
    g_array_unref (report->curves);
    g_free (report);
}

void
dp_design_report_set_figure (DpDesignReport *report, const char *name, double value)
{
    g_array_append_val (g_array_set_size (find_or_add_values (report->figures, name), 0), value);
}

void
dp_design_report_add_point (DpDesignReport *report, const char *name, double x, double y)
{
    g_array_append_vals (find_or_add_values (report->curves, name), (double[]){x, y}, 2);
}

const char *
dp_design_report_list_figures (const DpDesignReport *report, guint index)
{
    return item_name (report->figures, index);
}

double
dp_design_report_get_figure (const DpDesignReport *report, const char *name)
{
    const GArray *values = find_values (report->figures, name);

    return values ? g_array_index (values, double, 0) : NAN;
}

const char *
dp_design_report_list_curves (const DpDesignReport *report, guint index)
{
    return item_name (report->curves, index);
}

const double *
dp_design_report_get_curve (const DpDesignReport *report, const char *name, gsize *n_points)
{
    const GArray *values = find_values (report->curves, name);

    *n_points = values ? values->len / 2 : 0;
    return values ? &g_array_index (values, double, 0) : NULL;
}
