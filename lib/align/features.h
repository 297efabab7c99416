/* Blobs that can be recognised at any size and angle, after Lowe's SIFT. */
#pragma once

#include "dsp/plane.h"

#include <complex.h>

#define DP_DESCRIPTOR_BYTES 128

typedef struct {
    double complex point;
    double complex axis; /* its size and direction */
    guint8 descriptor[DP_DESCRIPTOR_BYTES];
} DpFeature;

/* Returns a GArray of DpFeature. They are spread evenly, so that plain parts have some too. */
GArray *dp_features_find (const DpPlane *luma);
/* Gives the feature as it would be described in a mirror image, a negative, or both. Its point
 * stays, and its axis is turned as the descriptor needs. */
DpFeature dp_feature_vary (const DpFeature *feature, gboolean mirrored, gboolean negative);
