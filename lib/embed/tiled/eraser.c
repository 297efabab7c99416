#include "embed/tiled/eraser.h"

#include "embed/tiled/preview.h"
#include "extract/tiled/colour.h"
#include "extract/tiled/pilot.h"
#include "image/colours.h"
#include "image/paint/painter.h"
#include "mark/tiled/fold.h"

/* A mark is erased this many tiles beyond where it was seen. */
#define MARGIN 0.15
#define ERASING_ROUNDS 3
#define ERASING_STEP 0.8F
/* Cb is erased as if it were luma about this grey. */
#define MID_GREY 128.0F

/* Cancelling a whole mark costs as much as writing it, and leaves no room for the next. But a
 * sample holds at most one bit of the codeword, so fewer than k of them do not hold the envelope.
 * Even that costs too much of a long mark, which loses only its pilots. */
static gboolean
is_spared (const DpTilePattern *pattern, int value)
{
    if (value < dp_tile_n_pilot_values (pattern))
        return FALSE;
    gsize sample = value - dp_tile_n_pilot_values (pattern),
          spacing = pattern->code.n / pattern->code.k;
    return dp_tile_class_is_long (pattern->class) ||
           (sample % spacing == 0 && sample % (8 * spacing) != 0);
}

/* The change that makes the pilots and most of the codeword fold to nothing. */
static DpPlane *
cancel (const DpTilePattern *pattern, const DpTileMap *map, const DpPlane *luma,
        const DpPlane *opacity)
{
    g_autoptr (DpPreview) preview =
        dp_preview_new (luma, opacity, 1, pattern, map, DP_TILES_MASKED);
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

static DpPlane *
straighten (const DpFlat *flat, const DpPlane *plane)
{
    if (dp_area_count (&flat->location.area) == (double) dp_plane_area (plane))
        return dp_flat_straighten (flat, plane);
    g_autoptr (DpPlane) part = dp_area_cut (&flat->location.area, plane);
    return dp_flat_straighten (flat, part);
}

/* Bends a change back onto the picture. */
static DpPlane *
lay_out (const DpFlat *flat, const DpPlane *flat_change, const DpPlane *luma)
{
    g_autoptr (DpPlane) area_change = dp_flat_bend (flat, flat_change);
    DpPlane *change = dp_plane_new (luma->width, luma->height);
    dp_area_paste (&flat->location.area, area_change, change);
    return change;
}

/* Tells whether the region has the pattern's colour tiles, and gives their @map. */
static gboolean
find_colour (const DpImage *image, const DpFlat *flat, const DpTilePattern *pattern, DpTileMap *map)
{
    g_autoptr (DpPlane) plane = dp_colour_plane (
        &(DpTileSource){image, flat->location.area, flat, NULL}, pattern, &flat->map);
    if (!plane)
        return FALSE;
    *map = dp_tile_map_colour (&flat->map);
    g_auto (DpDetail) detail;
    dp_fold_prepare (&detail, plane, pattern, map);
    g_autoptr (DpPlane) sum = dp_detail_merge (&detail);
    g_autoptr (DpTransform) tile = dp_pilot_stack (sum, map, pattern->outer);
    return dp_pilot_align (tile, pattern, map) > DP_PILOT_FAIR_EVIDENCE;
}

/* Gives the straightened change that cancels the mark's colour layer, or NULL if it has none. A
 * reader would add that to a later mark's luma. */
static DpPlane *
cancel_colour (const DpImage *image, const DpFlat *flat, const DpTilePattern *pattern)
{
    const DpArea *area = &flat->location.area;
    double scale = MIN (flat->scale, 1);
    g_auto (DpColours) colours = {0};
    DpTileMap map;
    if (!find_colour (image, flat, pattern, &map) ||
        !dp_colours_init (&colours, image, area, (int) ceil (scale * area->width),
                          (int) ceil (scale * area->height)))
        return NULL;
    g_autoptr (DpPlane) cb = dp_flat_straighten (flat, colours.cb);
    for (gsize i = 0; i < dp_plane_area (cb); i++)
        cb->data[i] += MID_GREY;
    return cancel (pattern, &map, cb, flat->mask);
}

DpImage *
dp_tile_erase (const DpSearch *search, GError **error)
{
    DpTileLocation location = *(const DpTileLocation *) search->finding.location;
    const DpImage *image = dp_planes_image (search->planes);
    const DpPlane *luma = dp_planes_luma (search->planes);
    g_autoptr (DpTilePattern) pattern = dp_tile_pattern_new (search->key, location.class_index);
    g_auto (DpFlat) flat;
    location.region = dp_region_widen (&location.region, MARGIN);
    if (!dp_flat_init (&flat, &location, pattern->outer))
        return dp_image_ref (image);

    g_autoptr (DpPlane) opacity = dp_image_opacity (image);
    g_autoptr (DpPlane) flat_luma = straighten (&flat, luma);
    g_autoptr (DpPlane) flat_opacity = opacity ? straighten (&flat, opacity) : NULL;
    if (flat_opacity)
        dp_plane_multiply (flat.mask, flat_opacity);
    g_autoptr (DpPlane) flat_change = cancel (pattern, &flat.map, flat_luma, flat.mask);
    g_autoptr (DpPlane) change = lay_out (&flat, flat_change, luma);
    g_autoptr (DpPlane) flat_cb = cancel_colour (image, &flat, pattern);
    g_autoptr (DpPlane) cb = flat_cb ? lay_out (&flat, flat_cb, luma) : NULL;
    g_autoptr (DpPainter) painter = dp_painter_new (image, change);
    dp_painter_set_colour (painter, cb);
    return dp_painter_paint (painter, change, error);
}
