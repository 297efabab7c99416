/* On a large picture a proof may end early, and then says so. */
#include "embed/attempt.h"
#include "embed/support.h"

/* Makes one attempt at a scaled mark, which has a quick chain and a slow one. */
static void
assert_proof (const DpRequest *request, double needed_db, gboolean is_whole)
{
    DpLayer *layer = dp_layer_new (request, DP_LAYOUT_GRID, "fit:500,gain:0.9", FALSE, NULL);
    DpStack stack = {request, {layer}, 1, request->spare_mse, .needed_db = needed_db};
    g_autoptr (GBytes) message = make_message (16, 1);
    g_assert_true (dp_layer_begin (layer, (DpBudget){request->spare_mse, .margin_db = 3}, NULL));
    g_autoptr (GError) error = NULL;
    g_autoptr (DpProof) proof = dp_attempt (&stack, message, &error);
    g_assert_no_error (error);

    g_assert_cmpfloat (layer->margins_db[0], >=, 3);
    g_assert_cmpfloat (layer->margins_db[0], <=, DP_MAX_MARGIN_DB);
    g_assert_cmpint (isfinite (layer->margins_db[1]) != 0, ==, is_whole);
    g_assert_cmpint (proof->is_partial, ==, !is_whole);
    dp_layer_free (layer);
}

static void
test_slow_chains_wait (void)
{
    g_autoptr (DpImage) small = make_host (750, 500, 1);
    g_autoptr (DpImage) host = dp_attack (small, "grey+resize:4", 0, NULL);
    g_autoptr (DpEmbedOptions) options = make_options (NULL, 0);
    g_autoptr (DpCanvas) canvas = dp_canvas_new (host, NULL, options, NULL);
    DpRequest request;
    g_assert_true (dp_request_init (&request, canvas, options, NULL, NULL));

    assert_proof (&request, 0, TRUE);
    assert_proof (&request, DP_MAX_MARGIN_DB + 1, FALSE);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/large/slow-chains-wait", test_slow_chains_wait);
    return g_test_run ();
}
