/* Discs of every size lie over one another, and each octave of sizes covers the same area. That
 * gives sharp edges, and a spectrum that falls with frequency as a photo's does. */
#include "attack/backdrop.h"

#include <math.h>

#define LEAST_RADIUS 1.0
#define COVER_PER_OCTAVE 0.6
/* A disc of one pixel's radius changes the level by up to so much, and larger ones by more. */
#define LEAST_CONTRAST 14.0
#define CONTRAST_POWER 0.2
/* A disc's tint, as a share of its contrast. */
#define TINT 0.3F

static float
draw_signed (DpStream *stream)
{
    return 2 * dp_stream_uniform (stream) - 1;
}

static void
add_disc (const DpRaster *raster, DpStream *stream, float radius, float contrast)
{
    float centre_x = dp_stream_uniform (stream) * (float) raster->width;
    float centre_y = dp_stream_uniform (stream) * (float) raster->height;
    float level = contrast * draw_signed (stream);
    int n_colours = dp_raster_n_colours (raster), changes[3];

    for (int c = 0; c < 3; c++)
        changes[c] = (int) (level + TINT * contrast * draw_signed (stream));
    int bottom = MIN ((int) (centre_y + radius), raster->height - 1);
    for (int y = MAX ((int) (centre_y - radius), 0); y <= bottom; y++) {
        float rise = (float) y + 0.5F - centre_y;
        float reach = sqrtf (MAX (radius * radius - rise * rise, 0));
        int end = MIN ((int) (centre_x + reach + 0.5F), raster->width);
        for (int x = MAX ((int) (centre_x - reach + 0.5F), 0); x < end; x++) {
            guint8 *pixel = dp_raster_row (raster, y) + (gsize) x * raster->n_channels;
            for (int c = 0; c < n_colours; c++)
                pixel[c] = (guint8) CLAMP (pixel[c] + changes[c], 0, 255);
        }
    }
}

void
dp_backdrop_paint (const DpRaster *raster, DpStream *stream)
{
    double area = (double) raster->width * raster->height;
    int n_colours = dp_raster_n_colours (raster);

    for (gsize i = 0; i < raster->stride * raster->height; i += raster->n_channels)
        for (int c = 0; c < raster->n_channels; c++)
            raster->data[i + c] = c < n_colours ? 120 : 255;
    for (int octave = (int) log2 (sqrt (area) / 4 / LEAST_RADIUS); octave >= 0; octave--) {
        double radius = ldexp (LEAST_RADIUS, octave);
        float contrast = (float) (LEAST_CONTRAST * pow (radius, CONTRAST_POWER));
        /* Radii are spread evenly over the octave, so a disc's mean area is 7/3 of the least. */
        gsize n_discs = (gsize) ceil (COVER_PER_OCTAVE * area / (G_PI * radius * radius * 7 / 3));
        for (gsize i = 0; i < n_discs; i++)
            add_disc (raster, stream, (float) radius * (1 + dp_stream_uniform (stream)), contrast);
    }
}
