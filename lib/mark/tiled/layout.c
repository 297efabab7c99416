#include "mark/layout.h"

#include "image/painter.h"
#include "mark/tiled/search.h"
#include "mark/tiled/sheet.h"
#include "mark/tiled/writer.h"

/* Samples to the shortest wave on the sheet that a mark is erased on. */
#define ERASING_WAVE 4.0
#define ERASING_ROUNDS 4

/* Draws what makes the picture fold to nothing, which is mostly the mark's own negative. */
static DpImage *
erase (const DpSearch *search, GError **error)
{
    const DpTilePlace *place = search->finding.detail;
    g_autoptr (DpTilePattern) pattern = dp_tile_pattern_new (search->key, place->class_index);
    g_autoptr (DpPlane) opacity = dp_image_opacity (search->image);
    double scale = ERASING_WAVE * pattern->outer / dp_tile_map_side (&place->map, search->luma);
    g_autoptr (DpSheet) sheet = dp_sheet_new (search->luma, opacity, scale, pattern, &place->map);
    g_autofree float *values = g_new0 (float, dp_tile_n_values (pattern));

    for (int round = 0; round < ERASING_ROUNDS; round++) {
        g_autoptr (DpPlane) tried = dp_sheet_try (sheet, values);
        g_autofree float *left = dp_sheet_measure (sheet, tried);
        for (int i = 0; i < dp_tile_n_values (pattern); i++)
            values[i] -= 0.6F * left[i];
    }
    g_autoptr (DpPlane) change = dp_sheet_draw (sheet, values, search->luma);
    g_autoptr (DpPainter) painter = dp_painter_new (search->image, change);
    return dp_painter_paint (painter, change, error);
}

const DpLayout dp_tiled_layout = {
    .survives = DP_HARM_VALUES | DP_HARM_BITS | DP_HARM_TURN | DP_HARM_SCALE | DP_HARM_FRAME,
    .writer_new = dp_tile_writer_new,
    .writer_free = dp_tile_writer_free,
    .estimate_capacity = dp_tile_estimate_capacity,
    .write = dp_tile_write,
    .search = dp_tile_search,
    .erase = erase,
};
