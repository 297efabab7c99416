/* Pictures that show people what a trace found. Each shows the whole original, at a modest size. */
#pragma once

#include "align/placement.h"
#include "image/image.h"

/* Lays @found in its place over a pale @original. */
DpImage *dp_overlay_found (const DpImage *original, const DpImage *found,
                           const DpPlacement *placement, GError **error);
/* Tints a grey @original where @map, a plane of @frame, has a large share. */
DpImage *dp_overlay_map (const DpImage *original, const DpFrame *frame, const DpPlane *map,
                         GError **error);
