#include "dsp/plane.h"

#include <string.h>

#define ALIGNMENT 64

DpPlane *
dp_plane_new (int width, int height)
{
    gsize bytes = (gsize) width * (gsize) height * sizeof (float);
    DpPlane *plane = g_malloc0 (sizeof *plane + ALIGNMENT + bytes);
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

void
dp_plane_add (DpPlane *plane, const DpPlane *other, float factor)
{
    gsize area = dp_plane_area (plane);
#pragma omp simd
    for (gsize i = 0; i < area; i++)
        plane->data[i] += factor * other->data[i];
}

double
dp_plane_mse (const DpPlane *a, const DpPlane *b)
{
    gsize area = dp_plane_area (a);
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (gsize i = 0; i < area; i++) {
        double difference = a->data[i] - b->data[i];
        sum += difference * difference;
    }
    return sum / (double) area;
}

void
dp_plane_multiply (DpPlane *plane, const DpPlane *other)
{
    gsize area = dp_plane_area (plane);
#pragma omp simd
    for (gsize i = 0; i < area; i++)
        plane->data[i] *= other->data[i];
}

double
dp_dot (const float *a, const float *b, gsize n)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (gsize i = 0; i < n; i++)
        sum += (double) a[i] * b[i];
    return sum;
}
