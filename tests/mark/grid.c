/* The parts of the native and scaled layouts. */
#include "embed/support.h"

#include "dsp/resample.h"
#include "extract/grid/sync.h"
#include "image/paint/painter.h"
#include "mark/envelope.h"
#include "mark/grid/body.h"
#include "mark/grid/spectrum.h"

#include <math.h>

static void
test_levels (void)
{
    for (int aspect = -DP_MAX_ASPECT; aspect <= DP_MAX_ASPECT; aspect++) {
        DpFrame frame = dp_frame_scaled (0, aspect);
        DpBand band = {44, 60};
        gsize n = dp_band_count (&frame, band);
        /* A quarter of the ellipse's area, and its two half axes. */
        double stretch = exp2 (aspect / 4.0), high = exp2 (band.high / 8.0);
        double low = exp2 (band.low / 8.0);
        double expected =
            G_PI / 4 * (high * high - low * low) + (high - low) * (stretch + 1 / stretch) / 2;
        g_assert_cmpfloat_with_epsilon (n, expected, 0.003 * expected);

        g_autofree DpSite *sites = g_new (DpSite, n);
        for (gsize i = 0; i < n; i++)
            sites[i] = i;
        dp_band_locate (&frame, band, sites, n);
        for (gsize i = 0; i < n; i++) {
            double radius = hypot ((sites[i] & 0xffff) / stretch, (sites[i] >> 16) * stretch);
            g_assert_true (radius > 0.9999 * low && radius < 1.0001 * high);
            g_assert_true (i == 0 || sites[i] > sites[i - 1]);
        }
    }
}

static void
test_header_code (void)
{
    int least = DP_HEADER_PART;
    for (guint word = 1; word < 2048; word++) {
        DpHeader header = {word % 8 + 1, word / 8 % 16, word / 128, 0, 0};
        guint8 bits[DP_HEADER_SAMPLES];
        int weight = 0;
        dp_header_encode (&header, bits);
        for (int i = 0; i < DP_HEADER_SAMPLES; i++)
            weight += bits[i];
        least = MIN (least, weight);
    }
    g_assert_cmpint (least, ==, 39);
}

/* Each word stands 19 wrong samples. */
static void
test_header_errors (void)
{
    DpStream stream;
    dp_stream_init_public (&stream, 1, "test", 0);
    for (int trial = 0; trial < 200; trial++) {
        guint32 r = dp_stream_word (&stream);
        DpHeader sent = {r % 8 + 1, r / 8 % 16, r / 128 % 512, r >> 16 & 7, r >> 19 & 7}, read[2];
        guint8 bits[DP_HEADER_SAMPLES];
        float agreement[DP_HEADER_SAMPLES];
        dp_header_encode (&sent, bits);
        for (int i = 0; i < 19; i++) {
            bits[DP_HEADER_PART + (r + 5 * i) % DP_HEADER_PART] ^= 1;
            bits[2 * DP_HEADER_PART + (r / 3 + i) % DP_HEADER_PART] ^= 1;
        }
        for (int i = 0; i < DP_HEADER_SAMPLES; i++)
            agreement[i] = bits[i] ? -1 : 1;
        dp_header_decode (agreement, read);
        g_assert_cmpmem (&read[0], sizeof sent, &sent, sizeof sent);
    }
}

/* What is added to one projection comes back from it alone, at the cost of its own energy. */
static void
test_projections (gconstpointer scaled)
{
    DpFrame frame = scaled ? dp_frame_scaled (2, 1) : dp_frame_native (203, 150);
    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (DpProjection) header = dp_header_projection (&frame, key);
    DpStream stream;
    DpBand band = dp_frame_band (&frame, 1);
    dp_stream_init_public (&stream, 2, "test", 0);
    g_autoptr (DpProjection) body =
        dp_projection_new (&frame, band, dp_band_count (&frame, band), 700, header, &stream);

    for (guint orientation = 0; orientation < DP_N_ORIENTATIONS; orientation++) {
        gboolean transposed = orientation & DP_TRANSPOSE;
        g_autoptr (DpPlane) plane = dp_plane_new (transposed ? 150 : 203, transposed ? 203 : 150);
        float sent[700], read[700];
        dp_stream_gaussian (&stream, sent, 700);
        dp_projection_add (body, sent, plane, orientation);
        g_assert_cmpfloat_with_epsilon (dp_dot (plane->data, plane->data, dp_plane_area (plane)),
                                        dp_dot (sent, sent, 700), 0.01);
        dp_projection_read (body, (DpView){plane, orientation}, read);
        for (int i = 0; i < 700; i++)
            g_assert_cmpfloat_with_epsilon (read[i], sent[i], 1e-4);
        dp_projection_read (header, (DpView){plane, orientation}, read);
        g_assert_cmpfloat (dp_dot (read, read, DP_HEADER_SAMPLES), <, 1e-6);
    }
}

static void
test_valid_headers (void)
{
    DpFrame native = dp_frame_native (640, 480), scaled = dp_frame_scaled (9, 1);
    DpFrame small = dp_frame_native (96, 88);
    guint size_class = dp_class_of_size (1024);
    DpHeader packed = {2, DP_FAMILY_LONG_ONE, size_class, 3, 0};
    DpCodeInfo info;
    g_assert_true (dp_body_info (&native, &packed, &info));
    g_assert_false (dp_body_info (&scaled, &packed, &info));
    g_assert_false (dp_body_info (&small, &packed, &info));
    g_assert_true (
        dp_body_info (&native, &(DpHeader){1, DP_FAMILY_TCQ_ONE, size_class, 3, 0}, &info));
    g_assert_false (
        dp_body_info (&native, &(DpHeader){1, DP_FAMILY_LONG_ONE, size_class, 3, 0}, &info));
    g_assert_false (
        dp_body_info (&native, &(DpHeader){3, DP_FAMILY_TCQ_ONE, size_class, 3, 0}, &info));
}

/* The picture with a header and no body, at a step of 40. */
static DpImage *
paint_header (const DpImage *host, const DpProjection *projection, const DpHeader *header)
{
    g_autoptr (DpPlane) luma = dp_image_luma (host);
    g_autoptr (DpPlane) spectrum = dp_spectrum_new (luma, luma->width, luma->height);
    float samples[DP_HEADER_SAMPLES];
    guint8 bits[DP_HEADER_SAMPLES];
    dp_header_encode (header, bits);
    dp_projection_read (projection, (DpView){spectrum, 0}, samples);
    for (int i = 0; i < DP_HEADER_SAMPLES; i++)
        samples[i] = -40 * remainderf (samples[i] / 40 - projection->dither[i] - 0.5F * bits[i], 1);

    g_autoptr (DpPlane) added = dp_plane_new (spectrum->width, spectrum->height);
    dp_projection_add (projection, samples, added, 0);
    g_autoptr (DpPlane) change = dp_spectrum_to_plane (added, luma->width, luma->height);
    g_autoptr (DpPainter) painter = dp_painter_new (host, change);
    return dp_painter_paint (painter, change, NULL);
}

static void
test_sync (void)
{
    g_autoptr (DpImage) host = make_host (480, 320, 5);
    g_autoptr (DpKey) key = make_key (2);
    DpFrame frame = dp_frame_scaled (2, dp_aspect_of (480, 320));
    g_autoptr (DpProjection) projection = dp_header_projection (&frame, key);
    DpHeader header = {1, 1, 300, 2, 5};
    g_autoptr (DpImage) marked = paint_header (host, projection, &header);
    g_autoptr (DpImage) darker = dp_attack (marked, "gain:0.8", 0, NULL);
    g_autoptr (DpPlane) luma = dp_image_luma (darker);
    g_autoptr (DpPlane) stretched = dp_plane_resize (luma, 333, 401, DP_FILTER_LANCZOS);
    g_autoptr (DpPlane) spectrum = dp_spectrum_new (stretched, stretched->width, stretched->height);

    DpSync sync;
    g_assert_true (dp_sync_find (projection, (DpView){spectrum, 0}, &sync));
    g_assert_cmpmem (&sync.headers[0], sizeof header, &header, sizeof header);
    g_assert_cmpfloat_with_epsilon (1 / sync.equalizers[0].weights[DP_TERM_GAIN], 32, 0.3);

    g_autoptr (DpKey) wrong = make_key (3);
    g_autoptr (DpProjection) elsewhere = dp_header_projection (&frame, wrong);
    g_assert_false (dp_sync_find (elsewhere, (DpView){spectrum, 0}, &sync));
}

static void
test_newer_format (void)
{
    g_autoptr (DpImage) host = make_host (480, 320, 6);
    g_autoptr (DpKey) key = make_key (3);
    DpFrame frame = dp_frame_scaled (3, dp_aspect_of (480, 320));
    g_autoptr (DpProjection) projection = dp_header_projection (&frame, key);
    g_autoptr (DpImage) marked = paint_header (host, projection, &(DpHeader){3, 15, 511, 7, 7});
    g_autoptr (DpReading) reading = read_after (marked, "none", key);
    g_assert_null (dp_reading_get_message (reading));
    g_assert_cmpuint (dp_reading_get_format (reading), ==, 3);
}

static void
test_stretched (void)
{
    g_autoptr (DpImage) host = make_host (600, 400, 7);
    g_autoptr (DpKey) key = make_key (4);
    g_autoptr (GBytes) message = make_message (64, 1);
    g_autoptr (DpMark) mark = embed (host, key, message, "social", 0);
    g_autoptr (GBytes) grey = dp_image_to_pixels (dp_mark_get_image (mark), 1, NULL);
    static const int sizes[][2] = {{400, 400}, {640, 240}, {301, 199}};
    for (gsize i = 0; i < G_N_ELEMENTS (sizes); i++) {
        int width = sizes[i][0], height = sizes[i][1];
        g_autofree guint8 *pixels = g_malloc ((gsize) width * height + 64);
        dp_samples_resize (
            &(DpSamples){600, 400, 1, FALSE, (gpointer) g_bytes_get_data (grey, NULL)},
            &(DpSamples){width, height, 1, FALSE, pixels}, DP_FILTER_BICUBIC);
        g_autoptr (DpImage) copy = dp_image_new_from_pixels (pixels, width, height, 1, width, NULL);
        assert_reads (copy, "jpeg:80", key, message);
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/grid/levels", test_levels);
    g_test_add_func ("/grid/header/distance", test_header_code);
    g_test_add_func ("/grid/header/errors", test_header_errors);
    g_test_add_data_func ("/grid/projections/native", NULL, test_projections);
    g_test_add_data_func ("/grid/projections/scaled", "", test_projections);
    g_test_add_func ("/grid/header/valid", test_valid_headers);
    g_test_add_func ("/grid/sync", test_sync);
    g_test_add_func ("/grid/newer-format", test_newer_format);
    g_test_add_func ("/grid/stretched", test_stretched);
    return g_test_run ();
}
