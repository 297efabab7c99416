#include "embed/perception/mask.h"

#include "dsp/resample.h"

#include <math.h>

/* Detail of this mean size, in levels, doubles the amplitude that can hide. */
#define DOUBLING_DETAIL 1.5F
#define MOST_VARIANCE 48.0F
#define LEAST_VARIANCE 1e-3F

/* Gives the size of the fine detail, as a mean over cells of 2 by 2 samples. */
static DpPlane *
measure_detail (const DpPlane *luma, int width, int height)
{
    g_autoptr (DpPlane) detail = dp_plane_blur (luma, 1.3);
    gsize area = dp_plane_area (luma);
#pragma omp simd
    for (gsize i = 0; i < area; i++)
        detail->data[i] = fabsf (luma->data[i] - detail->data[i]);
    return dp_plane_resize (detail, width, height, DP_FILTER_BILINEAR);
}

/* Mixes in the least of each 3 by 3 neighbourhood. A lone edge has plain ground beside it and
 * hides nothing; texture has detail all round. */
static DpPlane *
erode (const DpPlane *plane)
{
    DpPlane *result = dp_plane_new (plane->width, plane->height);
    g_autofree float *least = g_new0 (float, plane->width + 2);
    for (int y = 0; y < plane->height; y++) {
        const float *above = dp_plane_row (plane, MAX (y - 1, 0)), *row = dp_plane_row (plane, y);
        const float *below = dp_plane_row (plane, MIN (y + 1, plane->height - 1));
        float *out = dp_plane_row (result, y);
#pragma omp simd
        for (int x = 0; x < plane->width; x++)
            least[x + 1] = MIN (row[x], MIN (above[x], below[x]));
        least[0] = least[1];
        least[plane->width + 1] = least[plane->width];
#pragma omp simd
        for (int x = 0; x < plane->width; x++)
            out[x] = MIN (least[x], MIN (least[x + 1], least[x + 2]));
    }
    return result;
}

static inline float
tolerance (float detail, float level)
{
    float amplitude = 1 + detail / DOUBLING_DETAIL;
    float variance = amplitude * sqrtf (amplitude);
    /* Dark texture hides more, though a blank dark screen does not. Both ends clip. */
    float shadow = 1 + 0.5F * MAX (1 - level / 60, 0.0F) * MIN (detail, 1.0F);
    float room = 0.3F + MIN (level, 255 - level) / 8;
    return MIN (variance, MOST_VARIANCE) * shadow * CLAMP (room, 0.3F, 1.0F);
}

void
dp_ground_init (DpGround *ground, const DpPlane *luma)
{
    int width = (luma->width + 1) / 2, height = (luma->height + 1) / 2;
    g_autoptr (DpPlane) detail = measure_detail (luma, width, height);
    g_autoptr (DpPlane) once = erode (detail);
    g_autoptr (DpPlane) twice = erode (once);
    ground->level = dp_plane_resize (luma, width, height, DP_FILTER_BOX);
    ground->texture = dp_plane_blur (twice, 1.0);
    ground->detail = dp_plane_blur (once, 1.0);
}

void
dp_ground_clear (DpGround *ground)
{
    g_clear_pointer (&ground->level, dp_plane_free);
    g_clear_pointer (&ground->texture, dp_plane_free);
    g_clear_pointer (&ground->detail, dp_plane_free);
}

/* Gives the mask at half the size of @luma. */
static DpPlane *
measure_tolerance (const DpPlane *luma)
{
    g_auto (DpGround) ground;
    dp_ground_init (&ground, luma);
    DpPlane *mask = g_steal_pointer (&ground.texture);
    const float *level = ground.level->data;
    gsize area = dp_plane_area (mask);
#pragma omp simd
    for (gsize i = 0; i < area; i++)
        mask->data[i] = tolerance (1.5F * mask->data[i], MAX (level[i], 0.0F));
    return mask;
}

DpPlane *
dp_mask_new (const DpPlane *luma, const DpPlane *opacity, double power)
{
    int width = (luma->width + 1) / 2, height = (luma->height + 1) / 2;
    g_autoptr (DpPlane) mask = power > 0 ? measure_tolerance (luma) : dp_plane_new (width, height);
    gsize area = dp_plane_area (mask);
    for (gsize i = 0; i < area && power != 1; i++)
        mask->data[i] = power == 0.5 ? sqrtf (mask->data[i]) : powf (mask->data[i], (float) power);

    if (opacity) {
        g_autoptr (DpPlane) share = dp_plane_resize (opacity, width, height, DP_FILTER_BOX);
        for (gsize i = 0; i < area; i++)
            mask->data[i] = MAX (mask->data[i] * share->data[i] * share->data[i], LEAST_VARIANCE);
    }
    return dp_plane_resize (mask, luma->width, luma->height, DP_FILTER_BILINEAR);
}
