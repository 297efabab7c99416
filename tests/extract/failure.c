/* A search that could not be finished is an error, and not an absent mark. */
#include "extract/scene.h"

/* The search starts with all its envelopes used up. */
static void
test_out_of_envelopes (void)
{
    g_autoptr (DpImage) host = make_host (320, 240, 1);
    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (GBytes) message = make_message (16, 1);
    g_autoptr (DpMark) mark = embed (host, key, message, "jpeg", 0);
    g_autoptr (DpPlanes) planes = dp_planes_new (dp_mark_get_image (mark));
    g_autoptr (GError) error = NULL;

    g_auto (DpSearch) spent = {planes, key, .n_envelopes = DP_MAX_ENVELOPES};
    g_assert_false (dp_search_run (&spent, DP_LAYOUT_BITS, &error));
    g_assert_error (error, DP_ERROR, DP_ERROR_LIMIT);
    g_assert_null (spent.finding.message);

    /* One reader's failure does not hide what another finds. */
    g_auto (DpSearch) failed = {planes, key, .error = g_error_copy (error)};
    g_assert_true (dp_search_run (&failed, DP_LAYOUT_BITS, NULL));
    g_assert_true (g_bytes_equal (failed.finding.message, message));
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/search/out-of-envelopes", test_out_of_envelopes);
    return g_test_run ();
}
