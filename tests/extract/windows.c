/* The quick estimate of a header in many windows, against the transform of each window. */
#include "extract/scene.h"

#include "extract/grid/windows.h"
#include "mark/grid/spectrum.h"

#include <math.h>

#define N_SPANS 3

static GArray *
make_spans (DpSpan known)
{
    static const int lost[N_SPANS][2] = {{0, 0}, {3, 2}, {0, 13}};
    GArray *spans = g_array_new (FALSE, FALSE, sizeof (DpSpan));
    for (int i = 0; i < N_SPANS; i++) {
        DpSpan span = {known.start - lost[i][0], known.length + lost[i][0] + lost[i][1]};
        g_array_append_val (spans, span);
    }
    return spans;
}

/* Gives the error of one lane of @samples, which lie @stride apart, as a share of the truth. */
static double
measure_error (const DpProjection *header, DpView view, const DpLanes *samples, int stride,
               int lane)
{
    float truth[DP_HEADER_SAMPLES], weights[DP_HEADER_SAMPLES];
    double error = 0, power = 0;
    dp_projection_read (header, view, truth);
    dp_windows_weigh (header, weights);
    for (gsize i = 0; i < (gsize) DP_HEADER_SAMPLES; i++) {
        error += weights[i] * pow (samples[i * stride][lane] - truth[i], 2);
        power += weights[i] * truth[i] * truth[i];
    }
    return sqrt (error / power);
}

static void
check_windows (int width, int height, DpOrientation first, int count, double most_error)
{
    g_autoptr (DpPlane) luma = make_photo (width, height, 1);
    g_autoptr (DpKey) key = make_key (1);
    DpCutout cutout = {luma, .known = {7, 4, width - 12, height - 10}};
    DpWindow known = dp_window_of_area (&cutout.known);
    DpFrame frame = dp_frame_scaled (2, first & DP_TRANSPOSE ? -1 : 1);
    g_autoptr (DpProjection) header = dp_header_projection (&frame, key);
    g_autoptr (GArray) across = make_spans (known.across), down = make_spans (known.down);
    g_autoptr (DpFineSpectrum) fine = dp_fine_spectrum_new (&cutout);
    g_autoptr (DpWindows) windows = dp_windows_new (fine, across, down);
    g_autofree DpLanes *samples = g_new (DpLanes, (gsize) DP_HEADER_SAMPLES * N_SPANS * count);
    g_assert_true (dp_fine_spectrum_holds (fine, &frame, first & DP_TRANSPOSE));
    dp_windows_sample (windows, &(DpWindowsRequest){header, DP_HEADER_SAMPLES, first, count}, 0,
                       samples);

    for (int i = 0; i < N_SPANS; i++) {
        int j = (i + 1) % N_SPANS;
        DpSpan x = g_array_index (across, DpSpan, i), y = g_array_index (down, DpSpan, j);
        g_autoptr (DpPlane) copy = dp_cutout_copy (
            &cutout, &(DpArea){(int) x.start, (int) y.start, (int) x.length, (int) y.length});
        g_autoptr (DpPlane) spectrum = dp_spectrum_new (copy, 100, 100);
        for (gsize k = 0; k < (gsize) count; k++)
            g_assert_cmpfloat (measure_error (header, (DpView){spectrum, first + k},
                                              samples + k * DP_HEADER_SAMPLES * N_SPANS + j,
                                              N_SPANS, i),
                               <, most_error);
    }
}

static void
test_whole (void)
{
    check_windows (300, 220, DP_UPRIGHT, 4, 0.003);
    check_windows (300, 220, DP_TRANSPOSE, 4, 0.003);
    check_windows (300, 220, DP_TURN_90, 1, 0.003);
}

static void
test_shrunk (void)
{
    check_windows (1300, 900, DP_FLIP_Y, 1, 0.01);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/windows/whole", test_whole);
    g_test_add_func ("/windows/shrunk", test_shrunk);
    return g_test_run ();
}
