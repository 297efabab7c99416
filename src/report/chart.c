#include "report/chart.h"

#include "report/markup.h"

/* These lengths are in SVG units. The legend makes the chart taller. */
#define WIDTH 580.0
#define LEFT 68.0
#define RIGHT 558.0
#define TOP 66.0
#define BOTTOM 306.0
#define LEGEND_TOP 372.0
#define LEGEND_ROW 20.0
#define LETTER_WIDTH 6.8

#define INK "#1c2430"
#define FAINT_INK "#5b6675"

/* The colours follow Okabe and Ito's palette, which the colour-blind can tell apart. */
static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                      "#e69f00", "#56b4e9", "#444444"};
static const char *const markers[] = {
    "m-4.4 0a4.4 4.4 0 1 0 8.8 0a4.4 4.4 0 1 0-8.8 0",
    "m-3.6-3.6h7.2v7.2h-7.2z",
    "m0-4.8l4.6 8h-9.2z",
    "m0-5l5 5-5 5-5-5z",
};

typedef struct {
    double x, y;
    gboolean hollow;
    char *text;
} Point;

typedef struct {
    char *label;
    LineStyle style;
    GArray *points;
} Series;

struct Chart {
    char *title, *subtitle, *x_label, *y_label;
    Axis x, y;
    GArray *series;
    GArray *rules; /* of Point */
};

static void
point_clear (gpointer point)
{
    g_free (((Point *) point)->text);
}

static GArray *
points_new (void)
{
    GArray *points = g_array_new (FALSE, FALSE, sizeof (Point));
    g_array_set_clear_func (points, point_clear);
    return points;
}

static void
series_clear (gpointer data)
{
    Series *series = data;
    g_free (series->label);
    g_array_unref (series->points);
}

Chart *
chart_new (const char *title, const char *x_label, const char *y_label)
{
    Chart *chart = g_new (Chart, 1);
    *chart = (Chart){
        .title = g_strdup (title),
        .x_label = g_strdup (x_label),
        .y_label = g_strdup (y_label),
        .x = AXIS_INIT,
        .y = AXIS_INIT,
        .series = g_array_new (FALSE, FALSE, sizeof (Series)),
        .rules = points_new (),
    };
    g_array_set_clear_func (chart->series, series_clear);
    return chart;
}

void
chart_free (Chart *chart)
{
    g_free (chart->title);
    g_free (chart->subtitle);
    g_free (chart->x_label);
    g_free (chart->y_label);
    g_array_unref (chart->series);
    g_array_unref (chart->rules);
    g_free (chart);
}

Axis *
chart_get_x_axis (Chart *chart)
{
    return &chart->x;
}

Axis *
chart_get_y_axis (Chart *chart)
{
    return &chart->y;
}

void
chart_set_subtitle (Chart *chart, const char *subtitle)
{
    g_free (chart->subtitle);
    chart->subtitle = g_strdup (subtitle);
}

void
chart_add_series (Chart *chart, const char *label, LineStyle style)
{
    Series series = {g_strdup (label), style, points_new ()};
    g_array_append_val (chart->series, series);
}

void
chart_add_point (Chart *chart, double x, double y, gboolean hollow, const char *tip)
{
    if (!axis_can_show (&chart->x, x) || !axis_can_show (&chart->y, y))
        return;
    Point point = {x, y, hollow, g_strdup (tip)};
    g_array_append_val (g_array_index (chart->series, Series, chart->series->len - 1).points,
                        point);
    axis_include (&chart->x, x);
    axis_include (&chart->y, y);
}

void
chart_add_rule (Chart *chart, double x, const char *label)
{
    if (!axis_can_show (&chart->x, x))
        return;
    Point rule = {.x = x, .text = g_strdup (label)};
    g_array_append_val (chart->rules, rule);
    axis_include (&chart->x, x);
}

static double
place_x (const Chart *chart, double x)
{
    return LEFT + (RIGHT - LEFT) * axis_locate (&chart->x, x);
}

static double
place_y (const Chart *chart, double y)
{
    return BOTTOM - (BOTTOM - TOP) * axis_locate (&chart->y, y);
}

static void
draw_frame (const Chart *chart, GString *svg)
{
    markup_append (svg,
                   "<text x='18' y='27' font-size='16' font-weight='600' fill='" INK "'>%s</text>"
                   "<text x='18' y='45'>%s</text>\n",
                   chart->title, chart->subtitle ? chart->subtitle : "");
    for (guint i = 0; i < chart->x.n_ticks; i++) {
        g_autofree char *label = axis_format_tick (&chart->x, chart->x.ticks[i]);
        double x = place_x (chart, chart->x.ticks[i]);
        markup_append (svg,
                       "<path d='M%.1f %gV%g' stroke='#edf0f3'/>"
                       "<text x='%.1f' y='%g' text-anchor='middle'>%s</text>\n",
                       x, TOP, BOTTOM, x, BOTTOM + 19, label);
    }
    for (guint i = 0; i < chart->y.n_ticks; i++) {
        g_autofree char *label = axis_format_tick (&chart->y, chart->y.ticks[i]);
        double y = place_y (chart, chart->y.ticks[i]);
        markup_append (svg,
                       "<path d='M%g %.1fH%g' stroke='#dfe3e8'/>"
                       "<text x='%g' y='%.1f' text-anchor='end'>%s</text>\n",
                       LEFT, y, RIGHT, LEFT - 9, y + 4, label);
    }
    markup_append (svg,
                   "<g text-anchor='middle' fill='" INK "'><text x='%g' y='%g'>%s</text>"
                   "<text transform='translate(14 %g) rotate(-90)'>%s</text></g>\n",
                   (LEFT + RIGHT) / 2, BOTTOM + 39, chart->x_label, (TOP + BOTTOM) / 2,
                   chart->y_label);
    for (guint i = 0; i < chart->rules->len; i++) {
        const Point *rule = &g_array_index (chart->rules, Point, i);
        double x = place_x (chart, rule->x);
        markup_append (svg,
                       "<path d='M%.1f %gV%g' stroke='" INK "' stroke-dasharray='5 4'/>"
                       "<text transform='translate(%.1f %g) rotate(-90)'>%s</text>\n",
                       x, TOP, BOTTOM, x + 15, BOTTOM - 8, rule->text);
    }
}

/* Later series are thinner, so that where curves coincide the earlier ones show beneath. */
static double
get_weight (const Chart *chart, guint index)
{
    double later = MIN (chart->series->len - 1 - index, 3);
    LineStyle style = g_array_index (chart->series, Series, index).style;
    if (style == LINE_THIN)
        return 0.45;
    return style == LINE_WITH_MARKERS ? 0.85 + 0.22 * later : 1;
}

static void
open_series (const Chart *chart, guint index, GString *svg)
{
    const char *colour = colours[index % G_N_ELEMENTS (colours)];
    markup_append (svg, "<g stroke='%s' fill='%s' stroke-width='%.2f' stroke-linejoin='round'>",
                   colour, colour, 2 * get_weight (chart, index));
}

static void
draw_marker (const Chart *chart, guint index, double x, double y, const Point *point, GString *svg)
{
    if (g_array_index (chart->series, Series, index).style != LINE_WITH_MARKERS)
        return;
    markup_append (svg,
                   "<path transform='translate(%.1f %.1f) scale(%.2f)' d='M0 0%s' "
                   "stroke-width='1.5' fill='%s'><title>%s</title></path>",
                   x, y, get_weight (chart, index), markers[index % G_N_ELEMENTS (markers)],
                   point->hollow ? "#fff" : "inherit", point->text ? point->text : "");
}

static const char *
get_dashes (const Series *series)
{
    return series->style == LINE_DASHED ? "6 4" : "none";
}

static void
draw_series (const Chart *chart, guint index, GString *svg)
{
    const Series *series = &g_array_index (chart->series, Series, index);
    const Point *points = (const Point *) series->points->data;
    open_series (chart, index, svg);
    markup_append (svg, "<polyline fill='none' stroke-dasharray='%s' points='",
                   get_dashes (series));
    for (guint i = 0; i < series->points->len; i++)
        markup_append (svg, "%.1f,%.1f ", place_x (chart, points[i].x),
                       place_y (chart, points[i].y));
    g_string_append (svg, "'/>");
    for (guint i = 0; i < series->points->len; i++)
        draw_marker (chart, index, place_x (chart, points[i].x), place_y (chart, points[i].y),
                     &points[i], svg);
    g_string_append (svg, "</g>\n");
}

/* Returns the height of the whole chart. */
static double
draw_legend (const Chart *chart, GString *svg)
{
    double x = LEFT, y = LEGEND_TOP;
    for (guint i = 0; i < chart->series->len; i++) {
        const Series *series = &g_array_index (chart->series, Series, i);
        double width = 34 + LETTER_WIDTH * (double) g_utf8_strlen (series->label, -1);
        if (x > LEFT && x + width > WIDTH) {
            x = LEFT;
            y += LEGEND_ROW;
        }
        open_series (chart, i, svg);
        markup_append (svg, "<path d='M%.1f %gh26' stroke-dasharray='%s'/>", x, y - 4,
                       get_dashes (series));
        draw_marker (chart, i, x + 13, y - 4, &(Point){0}, svg);
        markup_append (svg, "</g><text x='%.1f' y='%g' fill='" INK "'>%s</text>\n", x + 33, y,
                       series->label);
        x += width + 18;
    }
    return y + 16;
}

void
chart_append_svg (const Chart *chart, GString *svg)
{
    Chart fitted = *chart;
    axis_finish (&fitted.x);
    axis_finish (&fitted.y);
    g_autoptr (GString) body = g_string_new (NULL);
    draw_frame (&fitted, body);
    for (guint i = 0; i < chart->series->len; i++)
        draw_series (&fitted, i, body);
    double height = draw_legend (&fitted, body);

    markup_append (svg,
                   "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %g %g' width='%g' "
                   "height='%g' role='img' aria-label='%s' font-family='system-ui,sans-serif' "
                   "font-size='12' fill='" FAINT_INK "'>\n"
                   "<rect width='%g' height='%g' rx='10' fill='#fff'/>\n",
                   WIDTH, height, WIDTH, height, chart->title, WIDTH, height);
    g_string_append_printf (svg, "%s</svg>\n", body->str);
}
