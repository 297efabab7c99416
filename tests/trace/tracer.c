/* Naming copies, and reading with the original at hand. */
#include "extract/scene.h"
#include "image/image.h"
#include "trace/copies.h"

#define N_COPIES 6

static DpImage *host;
static GPtrArray *copies;

/* @expected has a bit for each copy that must be named. */
static void
assert_names (const DpImage *image, const char *chain, guint first, guint count, guint expected)
{
    g_autoptr (DpTracer) tracer = trace_after (image, chain, 5, copies, first, count);
    guint named = 0;
    for (guint i = 0; i < count; i++)
        named |= (guint) dp_tracer_is_named (tracer, i) << (first + i);
    g_assert_cmphex (named, ==, expected);
}

static void
test_scrap (void)
{
    g_autoptr (DpTracer) tracer =
        trace_after (copies->pdata[2], "crop:0.16+jpeg:80", 5, copies, 0, N_COPIES);
    for (guint i = 0; i < N_COPIES; i++)
        g_assert_cmpint (dp_tracer_is_named (tracer, i), ==, i == 2);
    g_assert_cmpfloat_with_epsilon (dp_tracer_get_area (tracer, 2), 0.16, 0.01);
    g_assert_cmpfloat_with_epsilon (dp_tracer_get_share (tracer, 2), 0.9, 0.2);
    g_assert_cmpfloat_with_epsilon (dp_tracer_get_threshold (tracer), 5.104, 0.002);
    g_assert_false (dp_tracer_add (tracer, host, NULL));
    assert_names (copies->pdata[1], "rotate:20+crop:0.6+resize:0.8+jpeg:85", 0, N_COPIES, 2);
    assert_names (copies->pdata[1], "jpeg:80", 0, 2, 2);
}

static void
test_averaged (void)
{
    g_autoptr (DpPlane) sum = dp_image_luma (copies->pdata[0]);
    g_autoptr (DpPlane) other = dp_image_luma (copies->pdata[3]);
    dp_plane_add (sum, other, 1);
    dp_plane_scale (sum, 0.5F);
    g_autoptr (DpImage) mean = take_picture (g_steal_pointer (&sum));
    assert_names (mean, "jpeg:80", 0, N_COPIES, 1 | 8);
}

static void
test_nobody (void)
{
    g_autoptr (DpImage) other = take_picture (make_photo (320, 256, 9));
    assert_names (host, "none", 0, N_COPIES, 0);
    assert_names (host, "none", 0, 2, 0);
    assert_names (copies->pdata[0], "none", 1, N_COPIES - 1, 0);
    assert_names (copies->pdata[0], "none", 0, 1, 0);
    assert_names (other, "none", 0, N_COPIES, 0);
}

static DpReading *
read_with (const DpImage *image, const char *chain, const DpImage *original, guint key_seed)
{
    g_autoptr (DpKey) key = make_key (key_seed);
    g_autoptr (DpImage) found = dp_attack (image, chain, 5, NULL);
    g_autoptr (DpExtractOptions) options = dp_extract_options_new ();
    dp_extract_options_set_quick (options, TRUE);
    g_autoptr (DpExtractor) extractor = dp_extractor_new (found, options, NULL);
    if (original) {
        g_assert_true (dp_extractor_set_original (extractor, original, NULL));
        g_assert_true (dp_extractor_is_lined_up (extractor));
    }
    return dp_extractor_read (extractor, key, NULL);
}

static void
test_original (void)
{
    const char *chain = "crop:0.25+jpeg:85";
    g_autoptr (GBytes) message = make_message (8, 4);
    g_autoptr (DpReading) informed = read_with (copies->pdata[4], chain, host, 1);
    g_assert_nonnull (dp_reading_get_message (informed));
    g_assert_true (g_bytes_equal (dp_reading_get_message (informed), message));
    g_assert_cmpstr (dp_reading_get_correction (informed), ==, "lined up with the original");
    g_autoptr (DpReading) wrong_key = read_with (copies->pdata[4], chain, host, 2);
    g_assert_null (dp_reading_get_message (wrong_key));
    /* A marked file that is given as the original must not lend its message. */
    g_autoptr (DpReading) lent = read_with (host, "crop:0.3", copies->pdata[4], 1);
    g_assert_null (dp_reading_get_message (lent));
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    host = take_picture (make_photo (320, 256, 1));
    copies = make_copies (host, N_COPIES);
    g_test_add_func ("/trace/scrap", test_scrap);
    g_test_add_func ("/trace/averaged", test_averaged);
    g_test_add_func ("/trace/nobody", test_nobody);
    g_test_add_func ("/trace/original", test_original);
    int status = g_test_run ();
    g_ptr_array_unref (copies);
    dp_image_free (host);
    return status;
}
