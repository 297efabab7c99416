#include "embed/tiled/colour.h"

#include "embed/perception/mask.h"
#include "embed/tiled/planner.h"
#include "image/colours.h"

#include <math.h>

/* Samples to the shortest wave of the luma's tiles where the ground is judged, and to that of the
 * colour's where they are drawn. */
#define MASKING_WAVE 4.0
#define DRAWING_WAVE 5.0
/* In levels of Cb: the deviation in texture, its most over the picture, and the largest change. */
#define AMPLITUDE 1.7F
#define MOST_RMS 1.25
#define PEAK 4.5F
#define LEAST_RMS 0.35
/* A change of Cb costs this many times its square over R, G and B. */
#define RGB_COST 1.09
/* Rounding it to whole levels adds about this. */
#define ROUNDING_MSE 0.09
/* Ground with less texture than the first figure is blank, and gets no colour. From the second on
 * it gets a third of the amplitude, and from the third all. */
#define BLANK_TEXTURE 0.05F
#define PLAIN_TEXTURE 0.2F
#define ROUGH_TEXTURE 1.4F
/* Grey shows a tint first. Chroma below the first is none, and from the second on it is ample. */
#define GREY_CHROMA 1.0F
#define FAINT_CHROMA 3.0F
#define AMPLE_CHROMA 16.0F
/* The middle of the chroma of skin, how far that reaches, and the share that it gets. */
#define SKIN_CB (-18.0F)
#define SKIN_CR 22.0F
#define SKIN_REACH 16.0F
#define SKIN_SHARE 0.7F

static float
tolerance (float texture, float cb, float cr)
{
    float ground = (dp_ramp (texture, BLANK_TEXTURE, PLAIN_TEXTURE) +
                    2 * dp_ramp (texture, PLAIN_TEXTURE, ROUGH_TEXTURE)) /
                   3;
    float chroma = hypotf (cb, cr);
    float colour = 0.7F * dp_ramp (chroma, GREY_CHROMA, FAINT_CHROMA) +
                   0.3F * dp_ramp (chroma, FAINT_CHROMA, AMPLE_CHROMA);
    float unlike_skin = dp_ramp (hypotf (cb - SKIN_CB, cr - SKIN_CR), SKIN_REACH / 2, SKIN_REACH);
    return AMPLITUDE * ground * colour * (SKIN_SHARE + (1 - SKIN_SHARE) * unlike_skin);
}

/* Gives the deviation of Cb that each place hides. It is all 0 for a picture with no colour. */
static gpointer
make_amplitude (gconstpointer data, G_GNUC_UNUSED GError **error)
{
    const DpJob *job = data;
    double wave = dp_tile_usual_wave (job);
    double scale = MIN (DRAWING_WAVE / (DP_COLOUR_TILE_RATIO * wave), 1);
    int width = (int) ceil (scale * job->width), height = (int) ceil (scale * job->height);
    g_auto (DpColours) colours = {0};
    if (!dp_painter_takes_colour (dp_canvas_get_painter (job->canvas)) ||
        !dp_colours_init (&colours, job->canvas->image, &(DpArea){0, 0, job->width, job->height},
                          width, height))
        return dp_plane_new (1, 1);

    g_autoptr (DpPlane) luma = dp_plane_shrink (dp_job_luma (job), MASKING_WAVE / wave);
    g_auto (DpGround) ground;
    dp_ground_init (&ground, luma);
    g_autoptr (DpPlane) amplitude =
        dp_plane_resize (ground.texture, width, height, DP_FILTER_BILINEAR);
    for (gsize i = 0; i < dp_plane_area (amplitude); i++)
        amplitude->data[i] =
            tolerance (amplitude->data[i], colours.cb->data[i], colours.cr->data[i]);
    if (job->opacity) {
        g_autoptr (DpPlane) share = dp_plane_resize (job->opacity, width, height, DP_FILTER_BOX);
        dp_plane_multiply (amplitude, share);
    }
    return dp_plane_blur (amplitude, 1.0);
}

static const DpPlane *
get_amplitude (const DpJob *job)
{
    static const DpMemoType type = {make_amplitude, (GDestroyNotify) dp_plane_free};
    return dp_memo_get (job->canvas->memo, &type, job, NULL, "colour mask");
}

static double
rms_of (const float *values, gsize count)
{
    return sqrt (dp_dot (values, values, count) / (double) count);
}

gboolean
dp_colour_has_room (const DpJob *job)
{
    const DpPlane *amplitude = get_amplitude (job);
    return rms_of (amplitude->data, dp_plane_area (amplitude)) >= LEAST_RMS;
}

DpPlane *
dp_colour_draw (const DpJob *job, const DpTileDraft *draft, double mse)
{
    const DpTilePattern *pattern = draft->preview->pattern;
    double most_rms = MIN (sqrt (MAX (mse - ROUNDING_MSE, 0) / RGB_COST), MOST_RMS);
    if (most_rms < LEAST_RMS || dp_tile_class_is_long (pattern->class) || !dp_colour_has_room (job))
        return NULL;

    DpTileMap map = dp_tile_map_colour (&draft->preview->map);
    DpPlane *cb = dp_plane_copy (get_amplitude (job));
    gsize area = dp_plane_area (cb);
    float factor = (float) (MIN (most_rms / rms_of (cb->data, area), 1) /
                            rms_of (draft->target, dp_tile_n_values (pattern)));
    dp_tile_modulate (pattern, &map, draft->target, cb);
    for (gsize i = 0; i < area; i++)
        cb->data[i] = CLAMP (factor * cb->data[i], -PEAK, PEAK);
    return cb;
}
