#include "report/axis.h"

#include <math.h>

#define MAX_STEPS 9
#define SLACK 1e-9

gboolean
axis_can_show (const Axis *axis, double value)
{
    return isfinite (value) && (!axis->is_log || value > 0);
}

void
axis_include (Axis *axis, double value)
{
    if (!axis->is_fixed && axis_can_show (axis, value)) {
        axis->min = MIN (axis->min, value);
        axis->max = MAX (axis->max, value);
    }
}

static double
to_scale (const Axis *axis, double value)
{
    return axis->is_log ? log10 (value) : value;
}

static double
from_scale (const Axis *axis, double position)
{
    return axis->is_log ? pow (10, position) : position;
}

/* Returns the least of 1, 2 and 5 times a power of ten that is at least @least. */
static double
round_step (double least)
{
    double power = pow (10, floor (log10 (least)));
    double digit = least / power - SLACK;
    return power * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

void
axis_finish (Axis *axis)
{
    gboolean is_empty = axis->min > axis->max;
    double low = is_empty ? 0 : to_scale (axis, axis->min);
    double high = is_empty ? 1 : to_scale (axis, axis->max);
    if (high - low < SLACK) {
        double room = axis->is_log || low == 0 ? 0.5 : fabs (low) / 10;
        low -= room;
        high += room;
    }
    double step = round_step (MAX ((high - low) / MAX_STEPS, axis->is_log ? 1 : 0));
    if (!axis->is_fixed) {
        low = step * floor (low / step + SLACK);
        high = step * ceil (high / step - SLACK);
    }
    axis->min = from_scale (axis, low);
    axis->max = from_scale (axis, high);

    double first = ceil (low / step - SLACK);
    axis->n_ticks = MIN ((guint) (floor (high / step + SLACK) - first + 1), MAX_TICKS);
    for (guint i = 0; i < axis->n_ticks; i++)
        axis->ticks[i] = from_scale (axis, (first + i) * step);
}

double
axis_locate (const Axis *axis, double value)
{
    double low = to_scale (axis, axis->min), high = to_scale (axis, axis->max);
    double share = (to_scale (axis, value) - low) / (high - low);
    return axis->is_reversed ? 1 - share : share;
}

char *
axis_format_tick (const Axis *axis, double value)
{
    if (axis->is_log && axis->min < 0.005 && value < 0.5)
        return g_strdup_printf ("1e\u2212%.0f", -log10 (value));
    return g_strdup_printf ("%s%.7g", value < 0 ? "\u2212" : "", fabs (value));
}
