/* What is painted arrives, and nothing else changes. */
#include "image/paint/painter.h"
#include "image/jpeg/coefficients.h"
#include "image/support.h"

#include <math.h>
#include <string.h>

typedef struct {
    double gain;     /* the share of the change that arrives */
    double fidelity; /* the share of what arrives that is the change */
} Arrival;

/* Paints into the file "out". What the painter measures must be what that file decodes to. */
static Arrival
paint_and_measure (const DpImage *canvas, double psnr_db, gboolean fine)
{
    g_autoptr (DpPlane) change = make_change (canvas, psnr_db);
    g_autoptr (DpPainter) painter = (fine ? dp_painter_new_fine : dp_painter_new) (canvas, change);
    double mse;
    g_autoptr (DpPlane) measured =
        dp_painter_measure (painter, change, change->width, change->height, &mse);
    g_autoptr (DpImage) painted = dp_painter_paint (painter, change, NULL);
    double product = 0, made_power = 0, power = 0;

    save (painted, DP_FORMAT_SAME, "out");
    g_autoptr (DpImage) written = load ("out");
    g_autoptr (DpPlane) after = dp_image_luma (written);
    g_autoptr (DpPlane) before = dp_image_luma (canvas);
    dp_plane_add (after, before, -1);
    g_assert_cmpfloat (dp_plane_mse (measured, after), ==, 0);
    for (gsize i = 0; i < dp_plane_area (change); i++) {
        double made = after->data[i];
        product += made * change->data[i];
        made_power += made * made;
        power += change->data[i] * change->data[i];
    }
    Arrival arrival = {product / power, product * product / (power * made_power)};
    g_test_message ("%.0f dB: gain %.2f, fidelity %.2f", psnr_db, arrival.gain, arrival.fidelity);
    return arrival;
}

static void
test_pixels (void)
{
    g_autoptr (DpImage) photo = load ("photo.png");
    Arrival plain = paint_and_measure (photo, 42, FALSE);
    Arrival faint = paint_and_measure (photo, 66, FALSE);

    g_assert_cmpfloat_with_epsilon (plain.gain, 1, 0.01);
    g_assert_cmpfloat (plain.fidelity, >, 0.97);
    g_assert_cmpfloat_with_epsilon (faint.gain, 1, 0.05);

    shell ("convert photo.png -depth 16 PNG48:deep.png");
    g_autoptr (DpImage) deep = load ("deep.png");
    g_assert_cmpfloat (paint_and_measure (deep, 66, FALSE).fidelity, >, 0.999);
}

/* With red at its top, lightening would lose 30% if green did not make up for it. */
static void
test_saturated (void)
{
    shell ("convert -size 200x200 xc:'#ff8040' PNG24:orange.png");
    g_autoptr (DpImage) orange = load ("orange.png");

    g_assert_cmpfloat (paint_and_measure (orange, 40, FALSE).gain, >, 0.98);
    g_autoptr (DpImage) painted = load ("out");
    g_assert_cmpfloat (pixel_psnr (orange, painted), >, 39.5);
}

static void
test_alpha_stays (void)
{
    static const char *const makers[] = {
        "\\( -size 301x203 radial-gradient: \\) -alpha off -compose CopyOpacity -composite PNG32:",
        "-colorspace gray -fuzz 1% -fill gray50 -opaque gray50 +fuzz -transparent gray50 "
        "-define png:color-type=0 ",
    };

    for (gsize i = 0; i < G_N_ELEMENTS (makers); i++) {
        shell ("convert photo.png %sclear.png", makers[i]);
        g_autoptr (DpImage) image = load ("clear.png");
        g_assert_cmpint (image->pixels->has_key, ==, i == 1);
        g_assert_cmpfloat (paint_and_measure (image, 42, FALSE).gain, >, 0.4);

        g_autoptr (DpImage) painted = load ("out");
        g_autoptr (DpPlane) before = dp_image_opacity (image);
        g_autoptr (DpPlane) after = dp_image_opacity (painted);
        g_assert_cmpfloat (dp_plane_mse (before, after), ==, 0);
        shell ("cmp -n 29 clear.png out");
    }
}

static void
assert_same_coding (const DpCoefficients *before, const DpCoefficients *after, int n_painted)
{
    g_assert_cmpint (after->space, ==, before->space);
    g_assert_cmpint (after->progressive, ==, before->progressive);
    g_assert_cmpint (after->arithmetic, ==, before->arithmetic);
    g_assert_cmpuint (after->restart_interval, ==, before->restart_interval);
    g_assert_cmpint (after->n_components, ==, before->n_components);
    for (int c = 0; c < before->n_components; c++) {
        const DpComponent *old = &before->components[c], *new = &after->components[c];
        g_assert_cmpint (new->h_sampling, ==, old->h_sampling);
        g_assert_cmpint (new->v_sampling, ==, old->v_sampling);
        for (int k = 0; k < DP_BLOCK_AREA; k++)
            g_assert_cmpint (old->steps[k] % new->steps[k], ==, 0);
        if (c < n_painted)
            continue;
        gsize size = sizeof (DpBlock) * dp_count_blocks (old->width);
        g_assert_cmpmem (new->steps, sizeof new->steps, old->steps, sizeof old->steps);
        for (int row = 0; row < dp_count_blocks (old->height); row++)
            g_assert_cmpmem (dp_component_block (new, 0, row), size,
                             dp_component_block (old, 0, row), size);
    }
}

static void
test_every_jpeg (void)
{
    static const struct {
        const char *maker;
        int n_painted;
    } cases[] = {
        {"cjpeg -quality 85", 1},
        {"cjpeg -quality 85 -progressive -sample 2x1", 1},
        {"cjpeg -quality 85 -arithmetic -sample 1x2", 1},
        {"cjpeg -quality 85 -arithmetic -progressive -sample 4x2", 1},
        {"cjpeg -quality 85 -restart 3B -sample 3x1", 1},
        {"cjpeg -quality 85 -grayscale", 1},
        {"cjpeg -quality 85 -qslots 0 -sample 1x1", 1},
        {"cjpeg -quality 85 -sample 1x1,2x2,2x2", 1},
        {"cjpeg -quality 85 -rgb", 3},
        {"convert - -colorspace CMYK -quality 85 jpg:-", 1},
    };

    for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
        shell ("%s <photo.ppm >in.jpg", cases[i].maker);
        g_autoptr (DpImage) image = load ("in.jpg");
        Arrival arrival = paint_and_measure (image, 44, FALSE);
        g_assert_cmpfloat_with_epsilon (arrival.gain, 1, 0.2);
        g_assert_cmpfloat (arrival.fidelity, >, 0.6);
        shell ("djpeg -strict out >/dev/null");

        g_autoptr (DpImage) painted = load ("out");
        g_autoptr (DpCoefficients) before = dp_coefficients_read (image, 0, NULL);
        g_autoptr (DpCoefficients) after = dp_coefficients_read (painted, 0, NULL);
        assert_same_coding (before, after, cases[i].n_painted);
    }
}

static void
test_dividing_loses_nothing (void)
{
    shell ("cjpeg -quality 50 photo.ppm >in.jpg");
    g_autoptr (DpImage) image = load ("in.jpg");
    g_autoptr (DpPlane) typical = make_change (image, 50);
    g_autoptr (DpPlane) nothing = dp_plane_new (image->width, image->height);
    g_autoptr (DpPainter) painter = dp_painter_new_fine (image, typical);
    g_autoptr (DpImage) painted = dp_painter_paint (painter, nothing, NULL);
    g_autoptr (DpCoefficients) after = dp_coefficients_read (painted, 0, NULL);

    g_assert_cmpint (after->components[0].steps[0], <, 16);
    g_assert_true (isinf (pixel_psnr (image, painted)));
    g_assert_cmpfloat (paint_and_measure (image, 42, TRUE).fidelity, >, 0.88);
}

static void
test_small_change (void)
{
    static const char *const makers[] = {"cp photo.png in", "cjpeg photo.ppm >in",
                                         "cjpeg -rgb photo.ppm >in"};

    for (gsize i = 0; i < G_N_ELEMENTS (makers); i++) {
        shell ("%s", makers[i]);
        g_autoptr (DpImage) image = load ("in");
        g_autoptr (DpPlane) change = make_change (image, 42);
        g_autoptr (DpPlane) small = dp_plane_resize (change, 120, 90, DP_FILTER_BOX);
        g_autoptr (DpPlane) large =
            dp_plane_resize (small, PHOTO_WIDTH, PHOTO_HEIGHT, DP_FILTER_LANCZOS);
        g_autoptr (DpPainter) painter = dp_painter_new (image, small);
        g_autoptr (DpImage) painted = dp_painter_paint (painter, small, NULL);
        double mse;
        g_autoptr (DpPlane) taken =
            dp_painter_measure (painter, large, PHOTO_WIDTH, PHOTO_HEIGHT, &mse);
        g_autoptr (DpPlane) expected = dp_plane_resize (taken, 100, 50, DP_FILTER_LANCZOS);
        g_autoptr (DpPlane) measured = dp_painter_measure (painter, small, 100, 50, &mse);
        g_assert_cmpfloat (dp_plane_mse (measured, expected), <, 1e-4);
        g_assert_cmpfloat_with_epsilon (mse, dp_image_mse (painted, image), 1e-6);
        g_assert_cmpfloat (mse, >, 2);
    }
}

/* The height is no multiple of a band, nor of the rows that the threads take at a time. */
static void
test_threads (void)
{
    static const char *const makers[] = {"convert large.ppm -define png:compression-level=1 png:in",
                                         "cjpeg large.ppm >in"};

    shell ("convert photo.ppm -sample '2001x1501!' large.ppm");
    for (gsize i = 0; i < G_N_ELEMENTS (makers); i++) {
        shell ("%s", makers[i]);
        g_autoptr (DpImage) image = load ("in");
        g_autoptr (DpImage) small = load ("photo.png");
        g_autoptr (DpPlane) change = make_change (small, 42);
        g_autoptr (DpPainter) base = dp_painter_new_base (image);
        g_autoptr (DpPainter) one = dp_painter_new (image, change);
        g_autoptr (DpPainter) three = dp_painter_new_from_base (base, change, FALSE, 3);
        double mse, shared_mse;
        g_autoptr (DpPlane) expected = dp_painter_measure (one, change, 100, 50, &mse);
        g_autoptr (DpPlane) measured = dp_painter_measure (three, change, 100, 50, &shared_mse);
        g_autoptr (DpImage) alone = dp_painter_paint (one, change, NULL);
        g_autoptr (DpImage) shared = dp_painter_paint (three, change, NULL);
        g_assert_cmpfloat (mse, >, 2);
        g_assert_cmpfloat (shared_mse, ==, mse);
        g_assert_cmpfloat (dp_plane_mse (measured, expected), ==, 0);
        g_assert_cmpfloat (dp_image_mse (shared, alone), ==, 0);
    }
}

static void
test_growth (void)
{
    for (int quality = 75; quality <= 95; quality += 10)
        for (int psnr_db = 42; psnr_db <= 52; psnr_db += 5) {
            shell ("cjpeg -optimize -quality %d photo.ppm >in.jpg", quality);
            g_autoptr (DpImage) image = load ("in.jpg");
            Arrival arrival = paint_and_measure (image, psnr_db, FALSE);
            g_autoptr (GBytes) file = read_file ("out");

            g_assert_cmpfloat (g_bytes_get_size (file), <=, 1.3 * g_bytes_get_size (image->jpeg));
            g_assert_cmpfloat (arrival.gain, >, 0.7);
        }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/painter/pixels", test_pixels);
    g_test_add_func ("/painter/saturated", test_saturated);
    g_test_add_func ("/painter/alpha-stays", test_alpha_stays);
    g_test_add_func ("/painter/every-jpeg", test_every_jpeg);
    g_test_add_func ("/painter/dividing-loses-nothing", test_dividing_loses_nothing);
    g_test_add_func ("/painter/small-change", test_small_change);
    g_test_add_func ("/painter/threads", test_threads);
    g_test_add_func ("/painter/growth", test_growth);
    return run_in_scratch ();
}
