#include "extract/grid/seams.h"

#include <math.h>

/* A JPEG's blocks are grouped in units of one of these sides. */
static const int unit_sides[] = {16, 8, 32};

#define MOST_PROBES 512

/* A strip has surely moved if it fits the far edge this many times better than its neighbour, and
 * surely not if it fits this many times worse. */
#define SURE_RATIO 2
/* Differences of less than about this many levels tell nothing. */
#define NOISE 0.5

typedef struct {
    int widths[G_N_ELEMENTS (unit_sides) + 1]; /* 0 stands for no strip */
    int count;
} Strips;

/* The lines of an axis are @step apart, and the @length pixels of each are @along apart. */
typedef struct {
    const float *data;
    int count, length;
    gsize step, along;
} Lines;

static double
compare_lines (const Lines *lines, int a, int b)
{
    int stride = lines->length / MOST_PROBES + 1, count = 0;
    double sum = 0;
    for (int i = 0; i < lines->length; i += stride, count++) {
        const float *pixels = lines->data + i * lines->along;
        sum += fabsf (pixels[a * lines->step] - pixels[b * lines->step]);
    }
    return sum / count + NOISE;
}

static Strips
find_strips (const Lines *lines)
{
    Strips strips = {.count = 1};
    double best = SURE_RATIO;
    int sure = 0;
    for (gsize i = 0; i < G_N_ELEMENTS (unit_sides); i++) {
        int width = lines->count % unit_sides[i], seam = lines->count - width;
        if (width == 0 || seam == 0 || (i > 0 && width == lines->count % unit_sides[0]))
            continue;
        double ratio = compare_lines (lines, seam, seam - 1) / compare_lines (lines, seam, 0);
        if (ratio > best) {
            best = ratio;
            sure = width;
        }
        if (ratio > 1.0 / SURE_RATIO && unit_sides[i] <= unit_sides[0])
            strips.widths[strips.count++] = width;
    }
    return sure ? (Strips){{sure}, 1} : strips;
}

GArray *
dp_seams_find (const DpPlane *luma, gboolean *is_sure)
{
    Strips columns = find_strips (&(Lines){luma->data, luma->width, luma->height, 1, luma->width});
    Strips rows = find_strips (&(Lines){luma->data, luma->height, luma->width, luma->width, 1});
    *is_sure = columns.widths[0] || rows.widths[0];
    GArray *cutouts = g_array_new (FALSE, FALSE, sizeof (DpCutout));
    for (int rank = 0; rank < columns.count + rows.count; rank++)
        for (int i = MAX (rank - rows.count + 1, 0); i <= MIN (rank, columns.count - 1); i++) {
            DpCutout cutout = {
                luma, {0, 0, luma->width, luma->height}, columns.widths[i], rows.widths[rank - i]};
            if (cutout.moved_columns || cutout.moved_rows)
                g_array_append_val (cutouts, cutout);
        }
    return cutouts;
}
