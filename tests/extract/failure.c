/* A search that could not be finished is an error, and not an absent mark. */
#include "extract/scene.h"

#include "code/family.h"
#include "extract/informed/reader.h"
#include "mark/envelope.h"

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

/* With the original, a native mark is read by a search within the search. */
static void
test_original_shares_envelopes (void)
{
    g_autoptr (DpImage) host = make_host (320, 240, 1);
    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (GBytes) message = make_message (16, 1);
    g_autoptr (DpMark) mark = embed (host, key, message, "jpeg", 0);
    g_autoptr (DpPlanes) planes = dp_planes_new (dp_mark_get_image (mark));
    DpInformed *informed = dp_informed_new (planes, host);
    g_assert_nonnull (informed);

    g_auto (DpSearch) fresh = {planes, key, .n_threads = 1};
    g_assert_true (dp_informed_search (informed, &fresh));
    g_assert_cmpuint (fresh.n_envelopes, >, 0);

    g_auto (DpSearch) spent = {planes, key, .n_threads = 1, .n_envelopes = DP_MAX_ENVELOPES};
    g_assert_false (dp_informed_search (informed, &spent));
    g_assert_error (spent.error, DP_ERROR, DP_ERROR_LIMIT);
    dp_informed_free (informed);
}

/* Opens a mark's envelope, with no noise, by the list decoder of a search in the given state. */
static gboolean
opens_by_list (DpSearch *search, const DpKey *key)
{
    g_autoptr (DpCode) code = dp_family_code (DP_FAMILY_TCQ_HALF, 128);
    g_autoptr (GBytes) message = make_message (8, 1);
    g_autofree guint8 *bits = dp_envelope_seal (key, message, 16);
    float target[256] = {0}, point[256];

    dp_code_quantize (code, bits, target, NULL, point);
    memset (bits, 0, 128);
    g_autoptr (GBytes) read = dp_search_open_list (
        search, code, point, &(DpDecodeSettings){.noise_variance = 0.08F}, bits, 16);
    return read && g_bytes_equal (read, message);
}

static void
test_lists_are_counted (void)
{
    g_autoptr (DpKey) key = make_key (1), other = make_key (2);
    g_auto (DpSearch) search = {.key = key, .n_failed_lists = DP_MAX_FAILED_LISTS - 1};

    g_assert_true (opens_by_list (&search, key));
    g_assert_cmpuint (search.n_envelopes, ==, 1);
    g_assert_false (opens_by_list (&search, other));
    g_assert_cmpuint (search.n_envelopes, >, 1);
    g_assert_false (opens_by_list (&search, key));

    g_auto (DpSearch) spent = {.key = key, .n_envelopes = DP_ENVELOPES_PER_READER};
    g_assert_false (opens_by_list (&spent, key));
    g_assert_no_error (spent.error);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/search/out-of-envelopes", test_out_of_envelopes);
    g_test_add_func ("/search/original-shares-envelopes", test_original_shares_envelopes);
    g_test_add_func ("/search/lists-are-counted", test_lists_are_counted);
    return g_test_run ();
}
