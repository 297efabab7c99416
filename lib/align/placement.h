/* Where each point of an original lies in a picture that was made from it.
 *
 *   point of the original --> add the bend --> homography --> point of the found picture
 *
 * A point is x + iy, and pixel (0, 0) is centred on 0. */
#pragma once

#include "dsp/warp.h"

/* The monomials of a cubic in x and y, by rising degree. */
#define DP_N_BEND_TERMS 10

typedef struct {
    double matrix[9]; /* row after row */
    double complex bend[DP_N_BEND_TERMS];
    double complex middle; /* the monomials are of (point - middle) / radius */
    double radius;
} DpPlacement;

DpPlacement dp_placement_of_affine (const DpAffine *map);
void dp_placement_monomials (const DpPlacement *placement, double complex point,
                             double monomials[DP_N_BEND_TERMS]);
double complex dp_placement_bend (const DpPlacement *placement, double complex point);
double complex dp_placement_map (const DpPlacement *placement, double complex point);
/* Gives the affine map that agrees with the placement around @point. */
DpAffine dp_placement_tangent (const DpPlacement *placement, double complex point);

/* An area of the original, resized to @width by @height samples. */
typedef struct {
    DpArea area;
    int width, height;
} DpFrame;

/* @scale is in samples per pixel. */
DpFrame dp_frame_of_area (const DpArea *area, double scale);
double complex dp_frame_point (const DpFrame *frame, double x, double y);
DpPlane *dp_frame_take (const DpFrame *frame, const DpPlane *original);

/* Gives the rectangle around what @found shows of @original. It may be empty. */
DpArea dp_placement_shown (const DpPlacement *placement, const DpPlane *original,
                           const DpPlane *found);
/* Gives the pixels of the found picture per pixel of the original, in the middle of @area. */
double dp_placement_scale (const DpPlacement *placement, const DpArea *area);

/* A found picture, shrunk so that it can be warped into one frame without aliasing. */
typedef struct {
    DpFrame frame;
    const DpPlane *found;
    DpPlane *shrunk; /* or NULL */
} DpSource;

DpSource dp_source_new (const DpPlacement *placement, const DpFrame *frame, const DpPlane *found);
void dp_source_clear (DpSource *source);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DpSource, dp_source_clear)
/* Warps the found picture into the frame. @seen becomes 1 where it has pixels, and 0 elsewhere. */
DpPlane *dp_source_pull (const DpSource *source, const DpPlacement *placement, DpPlane **seen);

/* Gives @plane less its Gaussian mean over what is @seen, and zero elsewhere. */
DpPlane *dp_seen_detail (const DpPlane *plane, const DpPlane *seen, double sigma);
/* Gives that mean. */
DpPlane *dp_seen_mean (const DpPlane *plane, const DpPlane *seen, double sigma);
