#include "dsp/plane.h"

#include "base/memory.h"
#include "dsp/clones.h"

#include <string.h>

#define ALIGNMENT 64
#define LANES 16

DpPlane *
dp_plane_new (int width, int height)
{
    gsize bytes = (gsize) width * (gsize) height * sizeof (float);
    DpPlane *plane = dp_memory_advise (g_malloc0 (sizeof *plane + ALIGNMENT + bytes), bytes);
    char *start = (char *) (plane + 1);

    plane->width = width;
    plane->height = height;
    plane->data = (float *) (start + -(guintptr) start % ALIGNMENT);
    return plane;
}

DpPlane *
dp_plane_copy (const DpPlane *plane)
{
    DpPlane *copy = dp_plane_new (plane->width, plane->height);
    memcpy (copy->data, plane->data, dp_plane_area (plane) * sizeof (float));
    return copy;
}

void
dp_plane_free (DpPlane *plane)
{
    g_free (plane);
}

DP_CLONED static void
add (float *to, const float *from, float factor, gsize n)
{
#pragma omp simd
    for (gsize i = 0; i < n; i++)
        to[i] += factor * from[i];
}

void
dp_plane_add (DpPlane *plane, const DpPlane *other, float factor)
{
    add (plane->data, other->data, factor, dp_plane_area (plane));
}

void
dp_plane_scale (DpPlane *plane, float factor)
{
    gsize area = dp_plane_area (plane);
#pragma omp simd
    for (gsize i = 0; i < area; i++)
        plane->data[i] *= factor;
}

void
dp_plane_multiply (DpPlane *plane, const DpPlane *other)
{
    gsize area = dp_plane_area (plane);
#pragma omp simd
    for (gsize i = 0; i < area; i++)
        plane->data[i] *= other->data[i];
}

DP_INLINE double
term (float a, float b, gboolean squared_error)
{
    return squared_error ? (double) (a - b) * (a - b) : (double) a * b;
}

/* The order of the additions does not depend on the vector unit. */
DP_INLINE double
sum_terms (const float *a, const float *b, gsize n, gboolean squared_error)
{
    double sums[LANES] = {0}, total = 0;
    gsize i = 0;
    for (; i + LANES <= n; i += LANES)
#pragma GCC unroll 16
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += term (a[i + lane], b[i + lane], squared_error);
    for (; i < n; i++)
        total += term (a[i], b[i], squared_error);
    for (int lane = 0; lane < LANES; lane++)
        total += sums[lane];
    return total;
}

DP_CLONED static double
sum_squared_errors (const float *a, const float *b, gsize n)
{
    return sum_terms (a, b, n, TRUE);
}

DP_CLONED static double
sum_products (const float *a, const float *b, gsize n)
{
    return sum_terms (a, b, n, FALSE);
}

double
dp_plane_mse (const DpPlane *a, const DpPlane *b)
{
    return sum_squared_errors (a->data, b->data, dp_plane_area (a)) / (double) dp_plane_area (a);
}

double
dp_dot (const float *a, const float *b, gsize n)
{
    return sum_products (a, b, n);
}

DpPlane *
dp_area_cut (const DpArea *area, const DpPlane *plane)
{
    DpPlane *part = dp_plane_new (area->width, area->height);
    for (int y = 0; y < area->height; y++)
        memcpy (dp_plane_row (part, y), dp_plane_row (plane, area->top + y) + area->left,
                area->width * sizeof (float));
    return part;
}

void
dp_area_paste (const DpArea *area, const DpPlane *part, DpPlane *plane)
{
    for (int y = 0; y < area->height; y++)
        memcpy (dp_plane_row (plane, area->top + y) + area->left, dp_plane_row (part, y),
                area->width * sizeof (float));
}
