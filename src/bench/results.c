#include "bench/results.h"

#include <math.h>

static GPtrArray *
records_new (void)
{
    return g_ptr_array_new_with_free_func ((GDestroyNotify) json_object_unref);
}

Results *
results_new (const Plan *plan)
{
    Results *results = g_new (Results, 1);
    *results = (Results){
        .plan = plan,
        .rows = records_new (),
        .rows_by_variant = g_ptr_array_new_with_free_func ((GDestroyNotify) g_ptr_array_unref),
        .views = records_new (),
        .files = g_hash_table_new (NULL, NULL),
    };
    for (guint i = 0; i < plan->variants->len; i++)
        g_ptr_array_add (results->rows_by_variant, g_ptr_array_new ());
    return results;
}

void
results_free (Results *results)
{
    g_ptr_array_unref (results->rows);
    g_ptr_array_unref (results->rows_by_variant);
    g_ptr_array_unref (results->views);
    g_hash_table_unref (results->files);
    g_free (results);
}

void
results_add (Results *results, guint variant, const char *file, JsonObject *record)
{
    JsonObject *child;
    for (guint i = 0; (child = record_get_child (record, "rows", i)); i++) {
        JsonObject *row = json_object_new ();
        record_set_text (row, "file", file);
        record_copy_members (row, child);
        g_ptr_array_add (results->rows, row);
        g_ptr_array_add (results->rows_by_variant->pdata[variant], row);
    }
    if (json_object_has_member (record, "difference")) {
        record_set_text (record, "file", file);
        record_set_text (record, "label",
                         ((const Variant *) results->plan->variants->pdata[variant])->label);
        g_ptr_array_add (results->views, json_object_ref (record));
    }
    g_hash_table_add (results->files, (gpointer) file);
}

static gboolean
has_text (JsonObject *row, const char *member, const char *value)
{
    return g_strcmp0 (record_get_text (row, member), value) == 0;
}

static GPtrArray *
select_rows (const Results *results, Selection selection)
{
    const GPtrArray *rows = results->rows_by_variant->pdata[selection.variant];
    GPtrArray *selected = g_ptr_array_new ();
    for (guint i = 0; i < rows->len; i++)
        if (has_text (rows->pdata[i], "kind", selection.kind) &&
            (!selection.attack || has_text (rows->pdata[i], "attack", selection.attack)))
            g_ptr_array_add (selected, rows->pdata[i]);
    return selected;
}

guint
results_count (const Results *results, Selection selection, const char *member, const char *value)
{
    g_autoptr (GPtrArray) rows = select_rows (results, selection);
    guint count = 0;
    for (guint i = 0; i < rows->len; i++)
        count += !member || has_text (rows->pdata[i], member, value);
    return count;
}

gboolean
results_are_untold (const Results *results, Selection selection)
{
    g_autoptr (GPtrArray) rows = select_rows (results, selection);
    gboolean any_told = FALSE;
    for (guint i = 0; i < rows->len; i++) {
        gboolean told = json_object_get_boolean_member_with_default (rows->pdata[i], "told", FALSE);
        if (!told && !has_text (rows->pdata[i], "outcome", "refused"))
            return TRUE;
        any_told |= told;
    }
    return rows->len > 0 && !any_told;
}

static int
compare_numbers (gconstpointer a, gconstpointer b)
{
    return (*(const double *) a > *(const double *) b) -
           (*(const double *) a < *(const double *) b);
}

double
results_quantile (const Results *results, Selection selection, const char *member, double quantile)
{
    g_autoptr (GPtrArray) rows = select_rows (results, selection);
    g_autoptr (GArray) values = g_array_new (FALSE, FALSE, sizeof (double));
    for (guint i = 0; i < rows->len; i++) {
        double value = record_get_number (rows->pdata[i], member);
        if (!isnan (value))
            g_array_append_val (values, value);
    }
    if (values->len == 0)
        return NAN;
    g_array_sort (values, compare_numbers);
    double place = quantile * (values->len - 1);
    return (g_array_index (values, double, (guint) floor (place)) +
            g_array_index (values, double, (guint) ceil (place))) /
           2;
}
