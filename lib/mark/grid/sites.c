#include "mark/grid/sites.h"

#include "dsp/block.h"

static inline float *
find_block (const DpFrame *frame, const DpPlane *luma, const DpWalk *walk, guint32 block)
{
    gssize x = block % frame->columns, y = block / frame->columns;
    return luma->data + walk->origin + DP_BLOCK * (x * walk->x_step + y * walk->y_step);
}

/* Returns NULL past the edge of the spectrum. A flip negates the odd frequencies. */
static inline float *
find_coefficient (DpView view, DpSite site, float *sign)
{
    guint swap = view.orientation & DP_TRANSPOSE ? 16 : 0;
    int u = site >> swap & 0xffff, v = site >> (16 - swap) & 0xffff;
    *sign = 1 - 2 * (float) (((u & view.orientation) ^ (v & view.orientation >> 1)) & 1);
    return u < view.plane->width && v < view.plane->height ? dp_plane_row (view.plane, v) + u
                                                           : NULL;
}

void
dp_sites_read (const DpFrame *frame, DpView view, const DpSite *sites, gsize n, float *values)
{
    if (frame->scaled) {
        for (gsize i = 0; i < n; i++) {
            float sign, *coefficient = find_coefficient (view, sites[i], &sign);
            values[i] = coefficient ? sign * *coefficient : 0;
        }
        return;
    }
    DpWalk walk = dp_orientation_walk (view.orientation, view.plane->width, view.plane->height);
    for (gsize i = 0; i < n;) {
        guint32 block = sites[i] / 64;
        float coefficients[64];
        dp_block_dct (find_block (frame, view.plane, &walk, block), walk.x_step, walk.y_step,
                      coefficients);
        for (; i < n && sites[i] / 64 == block; i++)
            values[i] = coefficients[dp_block_order[sites[i] % 64]];
    }
}

void
dp_sites_add (const DpFrame *frame, DpPlane *plane, DpOrientation orientation, const DpSite *sites,
              gsize n, const float *values)
{
    DpView view = {plane, orientation};
    if (frame->scaled) {
        for (gsize i = 0; i < n; i++) {
            float sign, *coefficient = find_coefficient (view, sites[i], &sign);
            if (coefficient)
                *coefficient += sign * values[i];
        }
        return;
    }
    DpWalk walk = dp_orientation_walk (view.orientation, view.plane->width, view.plane->height);
    for (gsize i = 0; i < n;) {
        guint32 block = sites[i] / 64;
        float coefficients[64] = {0};
        for (; i < n && sites[i] / 64 == block; i++)
            coefficients[dp_block_order[sites[i] % 64]] = values[i];
        dp_block_add_idct (coefficients, find_block (frame, view.plane, &walk, block), walk.x_step,
                           walk.y_step);
    }
}
