#include "bench/curves.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *step, *title, *x_label;
    gboolean harsher_when_lower; /* the axis then runs backwards */
} Sweep;

static const Sweep sweeps[] = {
    {"jpeg", "JPEG compression", "Quality", TRUE},
    {"mozjpeg", "JPEG compression by mozjpeg", "Quality", TRUE},
    {"webp", "WebP compression", "Quality", TRUE},
    {"noise", "Gaussian noise", "Standard deviation, in 8-bit levels", FALSE},
    {"bsc", "Flipped lowest bits", "Probability of a flip", FALSE},
    {"resize", "Resizing", "Scale", TRUE},
    {"fit", "Shrinking to fit", "Longest side, in pixels", TRUE},
    {"gain", "Brightness", "Gain", FALSE},
    {"gamma", "Gamma", "Exponent", FALSE},
    {"contrast", "Contrast", "Factor", FALSE},
    {"hue", "A shift of hue", "Turns", FALSE},
    {"smooth", "Blur", "Side of the kernel, in pixels", FALSE},
    {"blur", "Blur", "Standard deviation, in pixels", FALSE},
    {"crop", "Cropping", "Share of the area kept", TRUE},
    {"cutout", "Cropping at a random place", "Share of each side kept", TRUE},
    {"cover", "A bar over the picture", "Share of the area covered", FALSE},
    {"rotate", "Rotation", "Degrees", FALSE},
    {"roll", "Rotation on the same canvas", "Degrees", FALSE},
    {"perspective", "Perspective", "Strength", FALSE},
};

typedef struct {
    double value;
    const char *attack;
} Stop;

static const Sweep *
find_sweep (const char *name)
{
    gsize length = strcspn (name, ":+");
    for (gsize i = 0; i < G_N_ELEMENTS (sweeps); i++)
        if (strlen (sweeps[i].step) == length && strncmp (name, sweeps[i].step, length) == 0)
            return &sweeps[i];
    return NULL;
}

/* Returns the name of the chart that @attack belongs on, or NULL, and gives its place there. */
static char *
split_attack (const Attack *attack, double *value)
{
    const Sweep *sweep = attack->command ? NULL : find_sweep (attack->name);
    if (!sweep || attack->name[strlen (sweep->step)] != ':')
        return NULL;
    char *rest;
    *value = g_ascii_strtod (attack->name + strlen (sweep->step) + 1, &rest);
    return g_strconcat (sweep->step, rest, NULL);
}

static int
compare_stops (gconstpointer a, gconstpointer b)
{
    double first = ((const Stop *) a)->value, second = ((const Stop *) b)->value;
    return (first > second) - (first < second);
}

static GArray *
list_stops (const Plan *plan, const char *name)
{
    GArray *stops = g_array_new (FALSE, FALSE, sizeof (Stop));
    for (guint i = 0; i < plan->attacks->len; i++) {
        const Attack *attack = plan->attacks->pdata[i];
        Stop stop = {.attack = attack->name};
        g_autofree char *chart = split_attack (attack, &stop.value);
        if (g_strcmp0 (chart, name) == 0)
            g_array_append_val (stops, stop);
    }
    g_array_sort (stops, compare_stops);
    return stops;
}

GPtrArray *
curves_list (const Plan *plan)
{
    GPtrArray *names = g_ptr_array_new_with_free_func (g_free);
    for (guint i = 0; i < plan->attacks->len; i++) {
        double value;
        g_autofree char *name = split_attack (plan->attacks->pdata[i], &value);
        if (!name || g_ptr_array_find_with_equal_func (names, name, g_str_equal, NULL))
            continue;
        g_autoptr (GArray) stops = list_stops (plan, name);
        if (stops->len > 1)
            g_ptr_array_add (names, g_steal_pointer (&name));
    }
    if (plan->n_trials < plan->variants->len)
        g_ptr_array_add (names, g_strdup ("capacity"));
    return names;
}

static void
describe_chart (Chart *chart, const Results *results, const char *what)
{
    guint n_pictures = g_hash_table_size (results->files);
    g_autofree char *subtitle =
        g_strdup_printf ("%s%u picture%s. Hollow: the embedder was not told of this attack.", what,
                         n_pictures, plural (n_pictures));
    chart_set_subtitle (chart, subtitle);
}

static Chart *
draw_survival (const Results *results, const char *name)
{
    const Plan *plan = results->plan;
    const Sweep *sweep = find_sweep (name);
    const char *rest = name + strlen (sweep->step);
    g_autofree char *title = g_strconcat (sweep->title,
                                          !*rest         ? ""
                                          : *rest == '+' ? ", then "
                                                         : ", ",
                                          *rest ? rest + 1 : "", NULL);
    Chart *chart = chart_new (title, sweep->x_label, "Recovered exactly, %");
    describe_chart (chart, results, "");
    chart_get_x_axis (chart)->is_reversed = sweep->harsher_when_lower;
    *chart_get_y_axis (chart) = (Axis){.is_fixed = TRUE, .min = 0, .max = 100};

    g_autoptr (GArray) stops = list_stops (plan, name);
    for (guint i = 0; i < plan->n_trials; i++) {
        const Variant *variant = plan->variants->pdata[i];
        double psnr_db = results_quantile (results, (Selection){i, "trial", NULL}, "psnr_db", 0.5);
        gboolean is_named = isnan (psnr_db) || strstr (variant->label, " dB");
        g_autofree char *label = is_named
                                     ? g_strdup (variant->label)
                                     : g_strdup_printf ("%s at %.0f dB", variant->label, psnr_db);
        chart_add_series (chart, label, LINE_WITH_MARKERS);
        for (guint j = 0; j < stops->len; j++) {
            const Stop *stop = &g_array_index (stops, Stop, j);
            Selection cell = {i, "trial", stop->attack};
            guint n_tried = results_count (results, cell, NULL, NULL);
            guint n_recovered = results_count (results, cell, "outcome", "recovered");
            g_autofree char *tip =
                g_strdup_printf ("%s, %s: %u of %u", label, stop->attack, n_recovered, n_tried);
            chart_add_point (chart, stop->value, 100.0 * n_recovered / n_tried,
                             results_are_untold (results, cell), tip);
        }
    }
    return chart;
}

static Chart *
draw_capacity (const Results *results)
{
    const Plan *plan = results->plan;
    Chart *chart = chart_new ("Capacity against PSNR", "Luma PSNR, dB", "Largest message, bytes");
    describe_chart (chart, results, "Median of ");
    chart_get_y_axis (chart)->is_log = TRUE;
    const char *series = NULL;
    for (guint i = plan->n_trials; i < plan->variants->len; i++) {
        const Variant *variant = plan->variants->pdata[i];
        if (g_strcmp0 (variant->label, series) != 0)
            chart_add_series (chart, variant->label, LINE_WITH_MARKERS);
        series = variant->label;
        Selection rows = {i, "search", NULL};
        double bytes = results_quantile (results, rows, "bytes", 0.5);
        g_autofree char *tip = g_strdup_printf ("%s: %.0f bytes", series, bytes);
        chart_add_point (chart, results_quantile (results, rows, "psnr_db", 0.5), bytes,
                         results_are_untold (results, rows), tip);
    }
    return chart;
}

Chart *
curves_draw (const Results *results, const char *name)
{
    return strcmp (name, "capacity") == 0 ? draw_capacity (results) : draw_survival (results, name);
}
