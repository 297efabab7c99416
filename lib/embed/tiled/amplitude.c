#include "embed/tiled/amplitude.h"

#include "dsp/resample.h"
#include "embed/perception/look.h"
#include "embed/perception/mask.h"

#include <math.h>

/* Ground counts as blank up to the first of these sizes of detail, and as rough from the second. */
#define BLANK_DETAIL 0.07F
#define ROUGH_DETAIL 0.7F
/* Masked tiles grow as this power of the detail, up to that size. Blank ground shows a mark first,
 * and compression leaves little of it there, so it gets only a share. */
#define MASKED_POWER 0.35F
#define MOST_DETAIL 12.0F
#define MASKED_BLANK_SHARE 0.6F
/* Plain tiles fall as this power of the detail, from that size on, since the host drowns them. */
#define PLAIN_POWER (-0.3F)
#define CLEAR_DETAIL 1.5F
#define PLAIN_BLANK_SHARE 0.7F
/* Dark texture hides this much more. A blank dark screen does not. */
#define DARK_GAIN 0.4F
/* Within this many levels of black or white, half of a mark clips. */
#define CLIPPING_LEVELS 6

static float
choose_amplitude (float detail, float level, DpTileStyle style)
{
    float rough = dp_ramp (detail, BLANK_DETAIL, ROUGH_DETAIL), room = level, amplitude,
          blank_share;
    if (style == DP_TILES_MASKED) {
        amplitude = powf (1 + MIN (detail, MOST_DETAIL), MASKED_POWER);
        blank_share = MASKED_BLANK_SHARE;
        room = MIN (level, 255 - level);
    } else {
        amplitude = powf (MAX (detail / CLEAR_DETAIL, 1), PLAIN_POWER);
        blank_share = PLAIN_BLANK_SHARE;
    }
    return amplitude * (blank_share + (1 - blank_share) * rough) *
           (1 + DARK_GAIN * rough * dp_ramp (level, 90, 15)) *
           (0.5F + 0.5F * dp_ramp (room, 0, CLIPPING_LEVELS));
}

DpPlane *
dp_amplitude_new (const DpPlane *luma, const DpPlane *opacity, DpTileStyle style, double *exposure)
{
    g_auto (DpGround) ground;
    dp_ground_init (&ground, luma);
    g_autoptr (DpPlane) small = dp_plane_copy (ground.level);
    g_autoptr (DpPlane) share =
        opacity ? dp_plane_resize (opacity, small->width, small->height, DP_FILTER_BOX) : NULL;
    gsize area = dp_plane_area (small);
    double fourths = 0;
    for (gsize i = 0; i < area; i++) {
        float detail = ground.detail->data[i], level = ground.level->data[i];
        small->data[i] = choose_amplitude (detail, level, style) * (share ? share->data[i] : 1);
        fourths += pow (small->data[i] * dp_look_sensitivity (detail, level), 4);
    }
    DpPlane *amplitude = dp_plane_resize (small, luma->width, luma->height, DP_FILTER_BILINEAR);
    double rms =
        sqrt (MAX (dp_dot (amplitude->data, amplitude->data, dp_plane_area (amplitude)), 1) /
              (double) dp_plane_area (amplitude));
    dp_plane_scale (amplitude, (float) (1 / rms));
    *exposure = pow (fourths / (double) area, 0.25) / rms;
    return amplitude;
}
