#include "extract/grid/cutout.h"

#include "extract/grid/spectrum.h"
#include "mark/grid/frame.h"

#include <math.h>
#include <string.h>

typedef struct {
    const DpCutout *cutout;
    DpArea area;
} Source;

/* Gives the stored line that belongs at @place, of @length lines whose last @n_moved were moved. */
static int
find_line (int place, int length, int n_moved)
{
    place = CLAMP (place, 0, length - 1);
    return place < n_moved ? length - 1 - place : place - n_moved;
}

static void
fill_band (int top, DpPlane *band, gpointer data)
{
    const Source *source = data;
    const DpCutout *cutout = source->cutout;
    const DpArea *known = &cutout->known;
    int left = source->area.left - known->left, n_moved = cutout->moved_columns;
    /* Between these columns of the band, the pixels are in their stored order. */
    int first = CLAMP (n_moved - left, 0, band->width);
    int end = CLAMP (known->width - left, first, band->width);

    for (int y = 0; y < band->height; y++) {
        int line =
            find_line (source->area.top + top + y - known->top, known->height, cutout->moved_rows);
        const float *from = dp_plane_row (cutout->luma, known->top + line) + known->left;
        float *to = dp_plane_row (band, y);
        for (int x = 0; x < first; x++)
            to[x] = from[find_line (left + x, known->width, n_moved)];
        if (end > first)
            memcpy (to + first, from + (left + first - n_moved), (end - first) * sizeof *to);
        for (int x = end; x < band->width; x++)
            to[x] = from[find_line (left + x, known->width, n_moved)];
    }
}

DpPlane *
dp_cutout_copy (const DpCutout *cutout, const DpArea *area)
{
    DpPlane *copy = dp_plane_new (area->width, area->height);
    fill_band (0, copy, &(Source){cutout, *area});
    return copy;
}

DpPlane *
dp_cutout_resize (const DpCutout *cutout, const DpWindow *window, int width, int height)
{
    DpSpan across = window->across, down = window->down;
    int left = (int) floor (across.start), top = (int) floor (down.start);
    across.start -= left;
    down.start -= top;
    Source source = {cutout,
                     {left, top, (int) ceil (across.start + across.length),
                      (int) ceil (down.start + down.length)}};
    DpBands bands = {source.area.width, source.area.height, fill_band, &source, NULL};
    return dp_bands_resize_part (&bands, across, down, width, height, DP_FILTER_LANCZOS);
}

DpPlane *
dp_cutout_spectrum (const DpCutout *cutout, const DpWindow *window)
{
    int width = (int) lround (window->across.length), height = (int) lround (window->down.length);
    int columns, rows;
    dp_level_extent (dp_aspect_of (width, height), DP_N_RANKS - 1, &columns, &rows);
    g_autoptr (DpPlane) shrunk =
        dp_cutout_resize (cutout, window, dp_spectrum_working_side (width, columns),
                          dp_spectrum_working_side (height, rows));
    return dp_spectrum_from_shrunk (shrunk, width, height, columns, rows);
}
