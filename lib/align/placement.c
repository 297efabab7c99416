#include "align/placement.h"

#include <math.h>

/* The original is probed at this many points along each side. */
#define N_PROBES 256
/* A found picture with up to this many pixels to a sample is warped as it is. */
#define MOST_OVERSAMPLING 1.25
/* Stands for a point behind the camera. */
#define NOWHERE (-1e6)

DpPlacement
dp_placement_of_affine (const DpAffine *map)
{
    return (DpPlacement){{creal (map->across), creal (map->down), creal (map->origin),
                          cimag (map->across), cimag (map->down), cimag (map->origin), 0, 0, 1},
                         .radius = 1};
}

void
dp_placement_monomials (const DpPlacement *placement, double complex point,
                        double monomials[DP_N_BEND_TERMS])
{
    double x = creal (point - placement->middle) / placement->radius;
    double y = cimag (point - placement->middle) / placement->radius;
    /* Far from where it was fitted, a cubic would fold the picture over. */
    x = CLAMP (x, -1.5, 1.5);
    y = CLAMP (y, -1.5, 1.5);
    const double all[] = {1, x, y, x * x, x * y, y * y, x * x * x, x * x * y, x * y * y, y * y * y};
    memcpy (monomials, all, sizeof all);
}

double complex
dp_placement_bend (const DpPlacement *placement, double complex point)
{
    double monomials[DP_N_BEND_TERMS];
    double complex bend = 0;
    dp_placement_monomials (placement, point, monomials);
    for (int i = 0; i < DP_N_BEND_TERMS; i++)
        bend += monomials[i] * placement->bend[i];
    return bend;
}

double complex
dp_placement_map (const DpPlacement *placement, double complex point)
{
    const double *m = placement->matrix;
    point += dp_placement_bend (placement, point);
    double x = creal (point), y = cimag (point), depth = m[6] * x + m[7] * y + m[8];
    double u = (m[0] * x + m[1] * y + m[2]) / depth, v = (m[3] * x + m[4] * y + m[5]) / depth;
    return depth > 0 && fabs (u) + fabs (v) < -NOWHERE ? u + I * v : NOWHERE;
}

DpAffine
dp_placement_tangent (const DpPlacement *placement, double complex point)
{
    double complex at = dp_placement_map (placement, point);
    double complex across = dp_placement_map (placement, point + 1) - at;
    double complex down = dp_placement_map (placement, point + I) - at;
    return (DpAffine){across, down, at - creal (point) * across - cimag (point) * down};
}

DpFrame
dp_frame_of_area (const DpArea *area, double scale)
{
    return (DpFrame){*area, MAX (1, (int) lround (area->width * scale)),
                     MAX (1, (int) lround (area->height * scale))};
}

double complex
dp_frame_point (const DpFrame *frame, double x, double y)
{
    const DpArea *area = &frame->area;
    return area->left + (x + 0.5) * area->width / frame->width - 0.5 +
           I * (area->top + (y + 0.5) * area->height / frame->height - 0.5);
}

DpPlane *
dp_frame_take (const DpFrame *frame, const DpPlane *original)
{
    const DpArea *area = &frame->area;
    if (frame->width == area->width && frame->height == area->height)
        return dp_area_cut (area, original);
    gboolean is_whole = area->width == original->width && area->height == original->height;
    g_autoptr (DpPlane) part = is_whole ? NULL : dp_area_cut (area, original);
    return dp_plane_resize (part ? part : original, frame->width, frame->height, DP_FILTER_LANCZOS);
}

static gboolean
is_inside (const DpPlane *plane, double complex point)
{
    return creal (point) > -0.5 && creal (point) < plane->width - 0.5 && cimag (point) > -0.5 &&
           cimag (point) < plane->height - 0.5;
}

DpArea
dp_placement_shown (const DpPlacement *placement, const DpPlane *original, const DpPlane *found)
{
    int step_x = original->width / N_PROBES + 1, step_y = original->height / N_PROBES + 1;
    int left = G_MAXINT, top = G_MAXINT, right = 0, bottom = 0;
    for (int y = 0; y < original->height; y += step_y)
        for (int x = 0; x < original->width; x += step_x)
            if (is_inside (found, dp_placement_map (placement, x + I * y))) {
                left = MIN (left, MAX (x - step_x + 1, 0));
                top = MIN (top, MAX (y - step_y + 1, 0));
                right = MAX (right, MIN (x + step_x, original->width));
                bottom = MAX (bottom, MIN (y + step_y, original->height));
            }
    return right > 0 ? (DpArea){left, top, right - left, bottom - top} : (DpArea){0};
}

double
dp_placement_scale (const DpPlacement *placement, const DpArea *area)
{
    DpAffine tangent = dp_placement_tangent (placement, area->left + area->width / 2.0 +
                                                            I * (area->top + area->height / 2.0));
    return sqrt (fabs (dp_cross (tangent.across, tangent.down)));
}

DpSource
dp_source_new (const DpPlacement *placement, const DpFrame *frame, const DpPlane *found)
{
    double pixels = dp_placement_scale (placement, &frame->area) * frame->area.width / frame->width;
    DpSource source = {*frame, found, NULL};
    if (pixels > MOST_OVERSAMPLING) {
        DpFrame small = dp_frame_of_area (&(DpArea){0, 0, found->width, found->height},
                                          MOST_OVERSAMPLING / pixels);
        source.shrunk = dp_frame_take (&small, found);
    }
    return source;
}

void
dp_source_clear (DpSource *source)
{
    g_clear_pointer (&source->shrunk, dp_plane_free);
}

typedef struct {
    const DpSource *source;
    const DpPlacement *placement;
    const DpPlane *plane;
} Pull;

static double complex
map_sample (double complex sample, gconstpointer data)
{
    const Pull *pull = data;
    const DpPlane *found = pull->source->found;
    double complex point = dp_placement_map (
        pull->placement, dp_frame_point (&pull->source->frame, creal (sample), cimag (sample)));
    return (creal (point) + 0.5) * pull->plane->width / found->width - 0.5 +
           I * ((cimag (point) + 0.5) * pull->plane->height / found->height - 0.5);
}

/* The outline is curved so little that a short run with both ends inside lies inside. */
static void
mark_seen (const Pull *pull, DpPlane *seen)
{
    const int run = 16;
    for (int y = 0; y < seen->height; y++) {
        float *row = dp_plane_row (seen, y);
        gboolean starts = is_inside (pull->plane, map_sample (I * y, pull));
        for (int left = 0; left < seen->width; left += run) {
            gboolean ends = is_inside (pull->plane, map_sample (left + run + I * y, pull));
            for (int x = left; x < MIN (left + run, seen->width); x++)
                row[x] =
                    starts == ends ? starts : is_inside (pull->plane, map_sample (x + I * y, pull));
            starts = ends;
        }
    }
}

DpPlane *
dp_source_pull (const DpSource *source, const DpPlacement *placement, DpPlane **seen)
{
    Pull pull = {source, placement, source->shrunk ? source->shrunk : source->found};
    *seen = dp_plane_new (source->frame.width, source->frame.height);
    mark_seen (&pull, *seen);
    return dp_plane_warp (pull.plane, source->frame.width, source->frame.height,
                          &(DpWarp){map_sample, &pull, .beyond = DP_BEYOND_EDGE});
}

DpPlane *
dp_seen_mean (const DpPlane *plane, const DpPlane *seen, double sigma)
{
    g_autoptr (DpPlane) masked = dp_plane_copy (plane);
    dp_plane_multiply (masked, seen);
    DpPlane *mean = dp_plane_blur (masked, sigma);
    g_autoptr (DpPlane) weight = dp_plane_blur (seen, sigma);
    gsize area = dp_plane_area (plane);
    for (gsize i = 0; i < area; i++)
        mean->data[i] /= MAX (weight->data[i], 1e-6F);
    return mean;
}

DpPlane *
dp_seen_detail (const DpPlane *plane, const DpPlane *seen, double sigma)
{
    DpPlane *detail = dp_seen_mean (plane, seen, sigma);
    gsize area = dp_plane_area (plane);
    for (gsize i = 0; i < area; i++)
        detail->data[i] = seen->data[i] * (plane->data[i] - detail->data[i]);
    return detail;
}
