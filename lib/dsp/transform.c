#include "dsp/transform.h"

#include "dsp/fourier.h"

#include <string.h>

void
dp_transform_clear (DpTransform *transform)
{
    memset (transform->bins, 0,
            (gsize) transform->columns * transform->plane->height * sizeof *transform->bins);
}

DpTransform *
dp_transform_new (int width, int height)
{
    DpTransform *transform = g_new0 (DpTransform, 1);
    transform->plane = dp_plane_new (width, height);
    transform->columns = width / 2 + 1;
    transform->bins = dp_fourier_alloc ((gsize) transform->columns * height);
    return transform;
}

DpTransform *
dp_transform_new_tile (double side)
{
    int power = 64;
    while (power < side)
        power *= 2;
    int size = side <= 0.75 * power ? power / 4 * 3 : power;
    return dp_transform_new (size, size);
}

void
dp_transform_free (DpTransform *transform)
{
    if (!transform)
        return;
    dp_fourier_lock ();
    g_clear_pointer (&transform->forward, fftwf_destroy_plan);
    g_clear_pointer (&transform->inverse, fftwf_destroy_plan);
    dp_fourier_unlock ();
    fftwf_free (transform->bins);
    dp_plane_free (transform->plane);
    g_free (transform);
}

void
dp_transform_forward (DpTransform *transform)
{
    DpPlane *plane = transform->plane;
    if (!transform->forward) {
        dp_fourier_lock ();
        transform->forward = fftwf_plan_dft_r2c_2d (plane->height, plane->width, plane->data,
                                                    transform->bins, FFTW_ESTIMATE);
        dp_fourier_unlock ();
    }
    fftwf_execute (transform->forward);
}

void
dp_transform_inverse (DpTransform *transform)
{
    DpPlane *plane = transform->plane;
    if (!transform->inverse) {
        dp_fourier_lock ();
        transform->inverse = fftwf_plan_dft_c2r_2d (plane->height, plane->width, transform->bins,
                                                    plane->data, FFTW_ESTIMATE);
        dp_fourier_unlock ();
    }
    fftwf_execute (transform->inverse);
}

static float complex *
coefficient (const DpTransform *transform, int x, int y)
{
    int row = y < 0 ? y + transform->plane->height : y;
    return transform->bins + (gsize) row * transform->columns + x;
}

float complex
dp_transform_get (const DpTransform *transform, int x, int y)
{
    return x >= 0 ? *coefficient (transform, x, y) : conjf (*coefficient (transform, -x, -y));
}

void
dp_transform_set (DpTransform *transform, int x, int y, float complex value)
{
    if (x >= 0)
        *coefficient (transform, x, y) = value;
    if (x <= 0)
        *coefficient (transform, -x, -y) = conjf (value);
}
