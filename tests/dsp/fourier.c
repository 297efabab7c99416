/* The whole-plane DCT against its definition. */
#include "dsp/fourier.h"

#include "base/stream.h"

#include <math.h>

static double
basis (int k, int i, int n)
{
    return sqrt ((k ? 2.0 : 1.0) / n) * cos (G_PI * k * (i + 0.5) / n);
}

static double
coefficient (const DpPlane *plane, int u, int v)
{
    double sum = 0;
    for (int y = 0; y < plane->height && v < plane->height; y++)
        for (int x = 0; x < plane->width && u < plane->width; x++)
            sum += dp_plane_row (plane, y)[x] * basis (u, x, plane->width) *
                   basis (v, y, plane->height);
    return sum;
}

static void
test_definition (void)
{
    static const int sizes[][4] = {{1, 1, 1, 1}, {8, 6, 8, 6}, {37, 19, 11, 19}, {18, 35, 23, 40}};
    DpStream stream;
    dp_stream_init_public (&stream, 1, "test", 0);
    for (gsize i = 0; i < G_N_ELEMENTS (sizes); i++) {
        g_autoptr (DpPlane) plane = dp_plane_new (sizes[i][0], sizes[i][1]);
        dp_stream_gaussian (&stream, plane->data, dp_plane_area (plane));
        g_autoptr (DpPlane) spectrum = dp_plane_dct (plane, sizes[i][2], sizes[i][3]);
        for (int v = 0; v < spectrum->height; v++)
            for (int u = 0; u < spectrum->width; u++)
                g_assert_cmpfloat_with_epsilon (dp_plane_row (spectrum, v)[u],
                                                coefficient (plane, u, v), 1e-4);

        g_autoptr (DpPlane) back = dp_plane_idct (spectrum, plane->width, plane->height);
        g_autoptr (DpPlane) again = dp_plane_dct (back, spectrum->width, spectrum->height);
        g_assert_cmpfloat (dp_plane_mse (spectrum, again), <, 1e-10);
        if (spectrum->width >= plane->width)
            g_assert_cmpfloat (dp_plane_mse (plane, back), <, 1e-10);
    }
}

static void
test_sizes (void)
{
    g_assert_cmpint (dp_fourier_size (1), ==, 4);
    g_assert_cmpint (dp_fourier_size (97), ==, 100);
    g_assert_cmpint (dp_fourier_size (1025), ==, 1080);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/fourier/definition", test_definition);
    g_test_add_func ("/fourier/sizes", test_sizes);
    return g_test_run ();
}
