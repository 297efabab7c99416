/* The warp and the orientations, against their definitions. */
#include "dsp/warp.h"
#include "dsp/orientation.h"

#include <math.h>

static double
wave (double complex point)
{
    return 100 * cos (2 * G_PI * (creal (point) / 16 + cimag (point) / 32));
}

static double complex
in_perspective (double complex point, G_GNUC_UNUSED gconstpointer data)
{
    return (20 + 30 * I + (0.9 + 0.2 * I) * point) / (1 + 0.001 * creal (point));
}

/* The wave fits the plane a whole number of times, so repeating the plane continues it. */
static void
test_perspective (void)
{
    g_autoptr (DpPlane) plane = dp_plane_new (64, 96);
    for (int y = 0; y < plane->height; y++)
        for (int x = 0; x < plane->width; x++)
            dp_plane_row (plane, y)[x] = (float) wave (x + I * y);
    g_autoptr (DpPlane) warped =
        dp_plane_warp (plane, 101, 77, &(DpWarp){in_perspective, .beyond = DP_BEYOND_REPEAT});

    for (int y = 0; y < warped->height; y++)
        for (int x = 0; x < warped->width; x++)
            g_assert_cmpfloat_with_epsilon (dp_plane_row (warped, y)[x],
                                            wave (in_perspective (x + I * y, NULL)), 1);
    g_assert_cmpfloat_with_epsilon (dp_plane_interpolate (plane, 10.3F, 7.8F),
                                    wave (10.3 + 7.8 * I), 0.4);
}

static void
test_beyond (void)
{
    g_autoptr (DpPlane) plane = dp_plane_new (2, 1);
    DpAffine far = {1, I, 1e30};
    DpAffine right = {1, I, 50};
    plane->data[1] = 7;
    g_autoptr (DpPlane) edge =
        dp_plane_warp (plane, 1, 1, &(DpWarp){dp_map_affine, &right, .kernel = DP_WARP_ROBIDOUX});
    g_autoptr (DpPlane) fill =
        dp_plane_warp (plane, 1, 1, &(DpWarp){dp_map_affine, &far, DP_BEYOND_FILL, .fill = 3});
    g_assert_cmpfloat_with_epsilon (edge->data[0], 7, 1e-5);
    g_assert_cmpfloat_with_epsilon (fill->data[0], 3, 1e-5);
}

static void
test_orientations (void)
{
    g_assert_true (dp_orientation_apply (DP_TURN_90, 2 + I) == I * (2 + I));
    for (DpOrientation orientation = 0; orientation < DP_N_ORIENTATIONS; orientation++) {
        double complex step = dp_orientation_apply (orientation, 2 + I);
        DpWalk walk = dp_orientation_walk (orientation, 10, 20);
        g_assert_true (dp_orientation_apply (dp_orientation_invert (orientation), step) == 2 + I);
        g_assert_cmpint (2 * walk.x_step + walk.y_step, ==,
                         (int) (creal (step) + 10 * cimag (step)));
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/warp/perspective", test_perspective);
    g_test_add_func ("/warp/beyond", test_beyond);
    g_test_add_func ("/warp/orientations", test_orientations);
    return g_test_run ();
}
