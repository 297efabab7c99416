#include "extract/tiled/colour.h"

#include "extract/tiled/pilot.h"
#include "image/colours.h"

#include <math.h>

/* Samples to the shortest colour wave. */
#define WAVE 3.4
/* In samples: the blur that parts detail from ground, and the window of the prediction. */
#define GROUND_SIGMA 1.4
#define WINDOW_SIGMA 2.4
/* A predictor's variance has to exceed this to count. */
#define RIDGE 0.5F
/* This keeps the regression stable where the two predictors are alike. */
#define LOADING 1.01
/* The fold's noise floor is made for luma. Chroma is quieter, so it is raised to match. */
#define FOLDING_GAIN 2.0F
/* Colour counts if it follows the luma's values by this many deviations of chance. */
#define LEAST_LIKENESS 2.8

static DpPlane *
take_detail (const DpTileSource *source, const DpPlane *plane, int width, int height)
{
    g_autoptr (DpPlane) straight = source->flat ? dp_flat_straighten (source->flat, plane) : NULL;
    DpPlane *detail = straight ? dp_plane_resize (straight, width, height, DP_FILTER_LANCZOS)
                               : dp_plane_copy (plane);
    g_autoptr (DpPlane) ground = dp_plane_blur (detail, GROUND_SIGMA);
    dp_plane_add (detail, ground, -1);
    return detail;
}

static DpPlane *
local_product (const DpPlane *a, const DpPlane *b)
{
    g_autoptr (DpPlane) product = dp_plane_copy (a);
    dp_plane_multiply (product, b);
    return dp_plane_blur (product, WINDOW_SIGMA);
}

/* Takes from @cb its local regression on @luma and @cr. */
static void
remove_prediction (DpPlane *cb, const DpPlane *luma, const DpPlane *cr)
{
    g_autoptr (DpPlane) yy = local_product (luma, luma);
    g_autoptr (DpPlane) yr = local_product (luma, cr);
    g_autoptr (DpPlane) rr = local_product (cr, cr);
    g_autoptr (DpPlane) yb = local_product (luma, cb);
    g_autoptr (DpPlane) rb = local_product (cr, cb);
    for (gsize i = 0; i < dp_plane_area (cb); i++) {
        double a = LOADING * yy->data[i] + RIDGE, b = yr->data[i],
               d = LOADING * rr->data[i] + RIDGE;
        double predicted = ((d * yb->data[i] - b * rb->data[i]) * luma->data[i] +
                            (a * rb->data[i] - b * yb->data[i]) * cr->data[i]) /
                           (a * d - b * b);
        cb->data[i] = FOLDING_GAIN * (cb->data[i] - (float) predicted);
    }
}

DpPlane *
dp_colour_plane (const DpTileSource *source, const DpTilePattern *pattern, const DpTileMap *map)
{
    if (dp_tile_class_is_long (pattern->class))
        return NULL;
    const DpFlat *flat = source->flat;
    const DpArea *area = &source->area;
    const DpPlane *frame = flat ? flat->mask : &(DpPlane){area->width, area->height, NULL};
    double shrink = WAVE * pattern->outer / (DP_COLOUR_TILE_RATIO * dp_tile_map_side (map, frame));
    double scale = MIN (flat ? flat->scale : shrink, 1);
    int width = (int) ceil (MIN (shrink, 1) * frame->width);
    int height = (int) ceil (MIN (shrink, 1) * frame->height);

    g_auto (DpColours) colours;
    if (!dp_colours_init (&colours, source->image, area, (int) ceil (scale * area->width),
                          (int) ceil (scale * area->height)) ||
        dp_dot (colours.cb->data, colours.cb->data, dp_plane_area (colours.cb)) < 1)
        return NULL;
    g_autoptr (DpPlane) luma = take_detail (source, colours.luma, width, height);
    g_autoptr (DpPlane) cr = take_detail (source, colours.cr, width, height);
    DpPlane *cb = take_detail (source, colours.cb, width, height);
    remove_prediction (cb, luma, cr);
    return cb;
}

/* A shift by half a tile along x, y or both, as the bits of @halves say, negates some waves. */
static void
shift_by_halves (const DpTilePattern *pattern, guint halves, float *values)
{
    for (int i = 0; i < dp_tile_n_values (pattern); i++) {
        DpWave wave = pattern->waves[i / 2];
        if (((halves & 1 ? wave.x : 0) + (halves & 2 ? wave.y : 0)) % 2)
            values[i] = -values[i];
    }
}

/* Gives the pilots' gain over the variance of their noise. */
static double
weigh (const DpTilePattern *pattern, const float *values)
{
    gsize n = dp_tile_n_pilot_values (pattern);
    double shared = dp_dot (values, pattern->pilots, n);
    double gain = shared / dp_dot (pattern->pilots, pattern->pilots, n);
    return gain / MAX (dp_dot (values, values, n) - gain * shared, 1e-9);
}

gboolean
dp_colour_combine (const DpTilePattern *pattern, float *values, float *luma_values)
{
    int count = dp_tile_n_values (pattern);
    double best = 0;
    guint best_halves = 0;
    for (guint halves = 0; halves < 4; halves++) {
        shift_by_halves (pattern, halves, values);
        double shared = fabs (dp_dot (values, luma_values, count));
        shift_by_halves (pattern, halves, values);
        if (shared > best) {
            best = shared;
            best_halves = halves;
        }
    }
    double chance =
        sqrt (dp_dot (values, values, count) * dp_dot (luma_values, luma_values, count) / count);
    shift_by_halves (pattern, best_halves, values);
    if (!(best > LEAST_LIKENESS * chance) || !dp_pilot_match (pattern, luma_values, values))
        return FALSE;

    double weight = weigh (pattern, values) / weigh (pattern, luma_values);
    if (!(weight > 0))
        return FALSE;
    for (int i = 0; i < count; i++)
        luma_values[i] += (float) weight * values[i];
    return dp_pilot_calibrate (pattern, luma_values);
}
