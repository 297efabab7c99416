#include "image/mosaic.h"

#include "image/jpeg/coefficients.h"

#include <math.h>
#include <string.h>

#define GOLDEN_RATIO 0.6180339887

/* These are rows of pixels, or of blocks. */
typedef struct {
    guint8 *data;
    gsize stride;
} Rows;

typedef struct {
    int columns, rows;
} Grid;

/* Divides the squares of @whole into equal stretches, and copies one from each. A square is
 * @n_bytes by @n_rows. */
static void
copy_squares (Rows from, Grid whole, Rows to, Grid mosaic, gsize n_bytes, gsize n_rows)
{
    gsize n_taken = (gsize) mosaic.columns * mosaic.rows;
    double stretch = (double) whole.columns * whole.rows / (double) n_taken;

    for (gsize i = 0; i < n_taken; i++) {
        gsize place = (gsize) (stretch * ((double) i + fmod ((double) i * GOLDEN_RATIO, 1)));
        for (gsize y = 0; y < n_rows; y++)
            memcpy (to.data + (i / mosaic.columns * n_rows + y) * to.stride +
                        i % mosaic.columns * n_bytes,
                    from.data + (place / whole.columns * n_rows + y) * from.stride +
                        place % whole.columns * n_bytes,
                    n_bytes);
    }
}

static DpImage *
take_pixels (const DpImage *image, Grid whole, Grid mosaic, GError **error)
{
    const DpRaster *from = image->pixels;
    DpRaster *to = dp_raster_new (DP_MOSAIC_SIDE * mosaic.columns, DP_MOSAIC_SIDE * mosaic.rows,
                                  from->n_channels, from->depth, error);

    if (!to)
        return NULL;
    to->has_key = from->has_key;
    memcpy (to->key, from->key, sizeof to->key);
    copy_squares ((Rows){from->data, from->stride}, whole, (Rows){to->data, to->stride}, mosaic,
                  to->stride / mosaic.columns, DP_MOSAIC_SIDE);
    return dp_image_new_from_raster (to, image);
}

static Rows
rows_of (const DpComponent *component)
{
    return (Rows){(guint8 *) component->blocks, component->blocks_wide * sizeof (DpBlock)};
}

static DpImage *
take_blocks (const DpImage *image, Grid whole, Grid mosaic, GError **error)
{
    g_autoptr (DpCoefficients) coefficients = dp_coefficients_read (image, 0, error);
    int mcu_width = DP_BLOCK_SIDE, mcu_height = DP_BLOCK_SIDE;

    if (!coefficients)
        return NULL;
    for (int c = 0; c < coefficients->n_components; c++) {
        mcu_width = MAX (mcu_width, DP_BLOCK_SIDE * coefficients->components[c].h_sampling);
        mcu_height = MAX (mcu_height, DP_BLOCK_SIDE * coefficients->components[c].v_sampling);
    }
    for (int c = 0; c < coefficients->n_components; c++) {
        DpComponent *to = &coefficients->components[c], from = *to;
        if (DP_MOSAIC_SIDE % mcu_width || DP_MOSAIC_SIDE % mcu_height)
            return NULL;
        int across = DP_MOSAIC_SIDE / mcu_width * from.h_sampling;
        int down = DP_MOSAIC_SIDE / mcu_height * from.v_sampling;
        g_autofree DpBlock *blocks = from.blocks;

        to->blocks_wide = across * mosaic.columns;
        to->blocks_high = down * mosaic.rows;
        to->width = DP_BLOCK_SIDE * to->blocks_wide;
        to->height = DP_BLOCK_SIDE * to->blocks_high;
        if (!dp_component_allocate (to))
            return dp_image_error (error, DP_ERROR_LIMIT, "not enough memory to sample the JPEG");
        copy_squares (rows_of (&from), whole, rows_of (to), mosaic, across * sizeof *blocks, down);
    }
    g_autoptr (DpImage) like =
        dp_image_new (DP_MOSAIC_SIDE * mosaic.columns, DP_MOSAIC_SIDE * mosaic.rows,
                      dp_metadata_ref (image->metadata));
    return dp_coefficients_write (coefficients, like, error);
}

DpImage *
dp_image_mosaic (const DpImage *image, int columns, int rows, GError **error)
{
    Grid whole = {image->width / DP_MOSAIC_SIDE, image->height / DP_MOSAIC_SIDE};
    return (image->jpeg ? take_blocks : take_pixels) (image, whole, (Grid){columns, rows}, error);
}
