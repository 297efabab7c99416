/* The eight ways to mirror a rectangle and turn it by quarters. */
#pragma once

#include <complex.h>
#include <glib.h>

/* A picture is transposed first, and then flipped. Turns are clockwise. */
typedef enum {
    DP_UPRIGHT = 0,
    DP_FLIP_X = 1,
    DP_FLIP_Y = 2,
    DP_TRANSPOSE = 4,
    DP_TURN_90 = DP_TRANSPOSE | DP_FLIP_X,
    DP_TURN_180 = DP_FLIP_X | DP_FLIP_Y,
    DP_TURN_270 = DP_TRANSPOSE | DP_FLIP_Y,
    DP_N_ORIENTATIONS = 8
} DpOrientation;

static inline DpOrientation
dp_orientation_invert (DpOrientation orientation)
{
    gboolean is_quarter = orientation == DP_TURN_90 || orientation == DP_TURN_270;
    return is_quarter ? orientation ^ DP_TURN_180 : orientation;
}

/* Orients the vector x + iy. */
static inline double complex
dp_orientation_apply (DpOrientation orientation, double complex vector)
{
    if (orientation & DP_TRANSPOSE)
        vector = I * conj (vector);
    if (orientation & DP_FLIP_X)
        vector = -conj (vector);
    return orientation & DP_FLIP_Y ? conj (vector) : vector;
}

/* Sample (x, y) of the upright picture has the index origin + x * x_step + y * y_step. */
typedef struct {
    gssize origin, x_step, y_step;
} DpWalk;

/* Returns the walk over a picture that has @orientation, and that size as it is stored. */
static inline DpWalk
dp_orientation_walk (DpOrientation orientation, gssize width, gssize height)
{
    gboolean flip_x = orientation & DP_FLIP_X, flip_y = orientation & DP_FLIP_Y;
    gssize origin = (flip_y ? (height - 1) * width : 0) + (flip_x ? width - 1 : 0);
    gssize right = flip_x ? -1 : 1, down = flip_y ? -width : width;
    return orientation & DP_TRANSPOSE ? (DpWalk){origin, down, right}
                                      : (DpWalk){origin, right, down};
}
