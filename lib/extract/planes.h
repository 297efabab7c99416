/* The planes of a picture that readers and writers work on. A large plane costs more to allocate
 * than to search, so each is made on first use. Threads may share them. */
#pragma once

#include "image/image.h"

typedef struct DpPlanes DpPlanes;

DpPlanes *dp_planes_new (const DpImage *image);
DpPlanes *dp_planes_ref (DpPlanes *planes);
void dp_planes_free (DpPlanes *planes);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpPlanes, dp_planes_free)

/* What these return belongs to @planes. */
const DpImage *dp_planes_image (const DpPlanes *planes);
const DpPlane *dp_planes_luma (DpPlanes *planes);
const DpPlane *dp_planes_spectrum (DpPlanes *planes);

/* Gives the area of the whole picture. */
DpArea dp_planes_area (const DpPlanes *planes);
