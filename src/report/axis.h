/* One axis of a chart: its range and ticks. */
#pragma once

#include <glib.h>

#define MAX_TICKS 16

typedef struct {
    gboolean is_log;
    gboolean is_fixed; /* the range is given, and not fitted to the values */
    gboolean is_reversed;
    double min, max;
    double ticks[MAX_TICKS];
    guint n_ticks;
} Axis;

#define AXIS_INIT                                                                                  \
    {                                                                                              \
        .min = G_MAXDOUBLE, .max = -G_MAXDOUBLE                                                    \
    }

gboolean axis_can_show (const Axis *axis, double value);
/* Widens a range that is not fixed to hold @value. */
void axis_include (Axis *axis, double value);
/* Rounds the range outwards, unless it is fixed, and places the ticks. */
void axis_finish (Axis *axis);
/* Returns a position from 0 at the axis's start to 1 at its end. */
double axis_locate (const Axis *axis, double value);
char *axis_format_tick (const Axis *axis, double value);
