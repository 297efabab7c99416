#include "extract/planes.h"

#include "extract/grid/spectrum.h"

#include <pthread.h>

typedef struct {
    pthread_mutex_t lock;
    DpPlane *plane;
} Slot;

struct DpPlanes {
    DpImage *image;
    Slot luma, spectrum;
};

DpPlanes *
dp_planes_new (const DpImage *image)
{
    DpPlanes *planes = g_atomic_rc_box_new (DpPlanes);
    *planes = (DpPlanes){
        dp_image_ref (image), {PTHREAD_MUTEX_INITIALIZER, NULL}, {PTHREAD_MUTEX_INITIALIZER, NULL}};
    return planes;
}

DpPlanes *
dp_planes_ref (DpPlanes *planes)
{
    return g_atomic_rc_box_acquire (planes);
}

static void
planes_clear (gpointer data)
{
    DpPlanes *planes = data;
    dp_image_free (planes->image);
    dp_plane_free (planes->luma.plane);
    dp_plane_free (planes->spectrum.plane);
}

void
dp_planes_free (DpPlanes *planes)
{
    if (planes)
        g_atomic_rc_box_release_full (planes, planes_clear);
}

const DpImage *
dp_planes_image (const DpPlanes *planes)
{
    return planes->image;
}

static const DpPlane *
fill (Slot *slot, DpPlane *(*make) (const DpImage *image), const DpImage *image)
{
    pthread_mutex_lock (&slot->lock);
    if (!slot->plane)
        slot->plane = make (image);
    pthread_mutex_unlock (&slot->lock);
    return slot->plane;
}

const DpPlane *
dp_planes_luma (DpPlanes *planes)
{
    return fill (&planes->luma, dp_image_luma, planes->image);
}

static DpPlane *
estimate_spectrum (const DpImage *image)
{
    DpBands luma = dp_image_luma_bands (image);
    return dp_spectrum_estimate (&luma);
}

const DpPlane *
dp_planes_spectrum (DpPlanes *planes)
{
    return fill (&planes->spectrum, estimate_spectrum, planes->image);
}

DpArea
dp_planes_area (const DpPlanes *planes)
{
    return (DpArea){0, 0, (int) dp_image_get_width (planes->image),
                    (int) dp_image_get_height (planes->image)};
}
