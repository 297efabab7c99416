/* Lays the picture on a larger one, with no gap between them, as in a collage. */
#include "attack/backdrop.h"
#include "attack/step.h"

#include <math.h>
#include <string.h>

static void
lay_row (const DpRaster *raster, const guint8 *from, guint8 *to)
{
    int n_colours = dp_raster_n_colours (raster);

    if (!dp_raster_has_alpha (raster)) {
        memcpy (to, from, raster->stride);
        return;
    }
    for (gsize i = 0; i < raster->stride; i += raster->n_channels) {
        int alpha = from[i + n_colours];
        for (int c = 0; c < n_colours; c++)
            to[i + c] = (guint8) ((from[i + c] * alpha + to[i + c] * (255 - alpha) + 127) / 255);
    }
}

DpRaster *
dp_step_paste (const DpRaster *raster, const DpStep *step, GError **error)
{
    double side = sqrt (step->value);
    DpRaster *page = dp_step_new_raster (raster, step, round (raster->width / side),
                                         round (raster->height / side), error);

    if (!page)
        return NULL;
    gsize left = dp_stream_below (step->stream, page->width - raster->width + 1);
    int top = (int) dp_stream_below (step->stream, page->height - raster->height + 1);
    dp_backdrop_paint (page, step->stream);
    for (int y = 0; y < raster->height; y++)
        lay_row (raster, dp_raster_row (raster, y),
                 dp_raster_row (page, top + y) + left * raster->n_channels);
    return page;
}
