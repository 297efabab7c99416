#include "embed/tiled/eraser.h"

#include "embed/tiled/preview.h"
#include "extract/tiled/decoder.h"
#include "image/paint/painter.h"

/* Samples to the shortest wave on the preview that a mark is erased on. */
#define ERASING_WAVE 4.0
#define ERASING_ROUNDS 3
#define ERASING_STEP 0.8F

/* Cancelling a whole mark costs as much as writing it, and leaves no room for the next. But a
 * sample holds at most one bit of the codeword, so fewer than k of them do not hold the envelope.
 */
static gboolean
is_spared (const DpTilePattern *pattern, int value)
{
    gsize sample = value - DP_TILE_PILOT_VALUES, spacing = pattern->code.n / pattern->code.k;
    return value >= DP_TILE_PILOT_VALUES && sample % spacing == 0 && sample % (8 * spacing) != 0;
}

/* The change that makes the pilots and most of the codeword fold to nothing. */
static DpPlane *
cancel (const DpTilePattern *pattern, const DpTileMap *map, const DpPlane *luma,
        const DpPlane *opacity)
{
    double scale = ERASING_WAVE * pattern->outer / dp_tile_map_side (map, luma);
    g_autoptr (DpPreview) preview =
        dp_preview_new (luma, opacity, scale, pattern, map, DP_TILES_MASKED);
    g_autofree float *values = g_new0 (float, dp_tile_n_values (pattern));

    for (int round = 0; round < ERASING_ROUNDS; round++) {
        g_autoptr (DpPlane) tried = dp_preview_try (preview, values);
        g_autofree float *left = dp_preview_measure (preview, tried);
        for (int i = 0; i < dp_tile_n_values (pattern); i++)
            if (!is_spared (pattern, i))
                values[i] -= ERASING_STEP * left[i];
    }
    return dp_preview_draw (preview, values, luma->width, luma->height);
}

DpImage *
dp_tile_erase (const DpSearch *search, GError **error)
{
    const DpTileLocation *place = search->finding.location;
    const DpImage *image = dp_planes_image (search->planes);
    const DpPlane *luma = dp_planes_luma (search->planes);
    g_autoptr (DpTilePattern) pattern = dp_tile_pattern_new (search->key, place->class_index);
    g_autoptr (DpPlane) opacity = dp_image_opacity (image);
    g_autoptr (DpPlane) area_opacity = opacity ? dp_area_cut (&place->area, opacity) : NULL;
    g_autoptr (DpPlane) area_luma = dp_area_cut (&place->area, luma);
    g_autoptr (DpPlane) area_change = cancel (pattern, &place->map, area_luma, area_opacity);

    g_autoptr (DpPlane) change = dp_plane_new (luma->width, luma->height);
    dp_area_paste (&place->area, area_change, change);
    g_autoptr (DpPainter) painter = dp_painter_new (image, change);
    return dp_painter_paint (painter, change, error);
}
