/* A rectangle of float samples, row after row. Luma is in 8-bit levels at every bit depth. */
#pragma once

#include <glib.h>

typedef struct {
    int width, height;
    float *data;
} DpPlane;

/* Makes a plane of zeros, aligned for any vector unit. Like g_malloc it aborts when memory runs
 * out, so the library's entry points call dp_memory_check first. */
DpPlane *dp_plane_new (int width, int height);
DpPlane *dp_plane_copy (const DpPlane *plane);
void dp_plane_free (DpPlane *plane);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpPlane, dp_plane_free)

static inline gsize
dp_plane_area (const DpPlane *plane)
{
    return (gsize) plane->width * (gsize) plane->height;
}

static inline float *
dp_plane_row (const DpPlane *plane, int y)
{
    return plane->data + (gsize) y * (gsize) plane->width;
}

/* Adds @factor times @other, which has the same size. */
void dp_plane_add (DpPlane *plane, const DpPlane *other, float factor);
void dp_plane_scale (DpPlane *plane, float factor);
/* Returns the mean squared difference of two planes of one size. */
double dp_plane_mse (const DpPlane *a, const DpPlane *b);
/* Multiplies sample by sample. */
void dp_plane_multiply (DpPlane *plane, const DpPlane *other);

double dp_dot (const float *a, const float *b, gsize n);

/* A rectangle within a plane. */
typedef struct {
    int left, top, width, height;
} DpArea;

static inline double
dp_area_count (const DpArea *area)
{
    return (double) area->width * area->height;
}

DpPlane *dp_area_cut (const DpArea *area, const DpPlane *plane);
/* Copies @part, which has the area's size, into @plane. */
void dp_area_paste (const DpArea *area, const DpPlane *part, DpPlane *plane);
