/* A line chart, as SVG that needs nothing else and can stand alone or inside a page. */
#pragma once

#include "report/axis.h"

typedef struct Chart Chart;

typedef enum {
    LINE_WITH_MARKERS,
    LINE_SOLID,
    LINE_DASHED,
    LINE_THIN,
} LineStyle;

Chart *chart_new (const char *title, const char *x_label, const char *y_label);
void chart_free (Chart *chart);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Chart, chart_free)

/* Set an axis up before adding points. By default it is linear and fits them. */
Axis *chart_get_x_axis (Chart *chart);
Axis *chart_get_y_axis (Chart *chart);
/* Sets the line of text under the title. */
void chart_set_subtitle (Chart *chart, const char *subtitle);

/* Starts a series, in the next colour. */
void chart_add_series (Chart *chart, const char *label, LineStyle style);
/* Adds to the last series, whose points are joined in this order. One that an axis cannot show is
 * left out. @tip, or NULL, shows when the pointer is over the marker. */
void chart_add_point (Chart *chart, double x, double y, gboolean hollow, const char *tip);
/* Adds a labelled vertical line, which marks a limit. */
void chart_add_rule (Chart *chart, double x, const char *label);

void chart_append_svg (const Chart *chart, GString *svg);
