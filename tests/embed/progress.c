/* A caller can follow the work, and cancel it at any report. */
#include "embed/support.h"

typedef struct {
    guint n_calls, cancel_at; /* 0 for never */
    double done;
    const char *stage;
    char stages[1000];
} Listener;

static gboolean
hear (double done, const char *stage, gpointer data)
{
    Listener *listener = data;
    g_assert_cmpfloat (done, >=, listener->done);
    g_assert_cmpfloat (done, <=, 1);
    if (g_strcmp0 (stage, listener->stage) != 0) {
        g_strlcat (listener->stages, stage, sizeof listener->stages);
        g_strlcat (listener->stages, " ", sizeof listener->stages);
    }
    listener->done = done;
    listener->stage = stage;
    return ++listener->n_calls != listener->cancel_at;
}

static DpEmbedOptions *
listening_options (const char *survive, Listener *listener)
{
    DpEmbedOptions *options = make_options (survive, 42);
    dp_embed_options_set_threads (options, 2);
    dp_embed_options_set_progress (options, hear, listener);
    return options;
}

static void
test_reports (void)
{
    g_autoptr (DpImage) host = make_host (192, 128, 1);
    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (GBytes) message = make_message (8, 1);
    Listener listener = {0};
    g_autoptr (DpEmbedOptions) options = listening_options ("jpeg", &listener);
    g_autoptr (DpMark) heard = try_embed (host, key, message, options, NULL);
    g_autoptr (DpMark) unheard = embed (host, key, message, "jpeg", 42);
    g_assert_true (g_bytes_equal (dp_mark_get_file (heard), dp_mark_get_file (unheard)));
    g_assert_cmpstr (listener.stages, ==, "preparing surveying planning marking proving done ");
    g_assert_cmpfloat (listener.done, ==, 1);

    gsize bytes;
    listener = (Listener){0};
    g_assert_true (dp_capacity (host, options, &bytes, NULL));
    g_assert_true (g_str_has_suffix (listener.stages, "proving done "));
}

/* Cancelling leaves nothing half made in the canvas. */
static void
test_cancel (gconstpointer survive)
{
    g_autoptr (DpImage) host = make_host (256, 192, 1);
    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (GBytes) message = make_message (8, 1);
    g_autoptr (DpCanvas) canvas = dp_canvas_new (host, key, NULL, NULL);
    g_autoptr (DpMark) mark = NULL;
    guint cancel_at = 0;
    while (!mark) {
        Listener listener = {.cancel_at = ++cancel_at};
        g_autoptr (DpEmbedOptions) options = listening_options (survive, &listener);
        g_autoptr (GError) error = NULL;
        mark = dp_canvas_embed (canvas, g_bytes_get_data (message, NULL), 8, options, &error);
        g_assert_cmpuint (listener.n_calls, <=, mark ? cancel_at - 1 : cancel_at);
        if (!mark)
            g_assert_error (error, DP_ERROR, DP_ERROR_CANCELLED);
    }
    g_assert_cmpuint (cancel_at, >, 8);
    g_autoptr (DpMark) alone = embed (host, key, message, survive, 42);
    g_assert_true (g_bytes_equal (dp_mark_get_file (mark), dp_mark_get_file (alone)));
}

/* A search for what would fit is cancelled too, and does not pass for a refusal. */
static void
test_cancel_searches (void)
{
    g_autoptr (DpImage) host = make_host (96, 64, 1);
    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (GBytes) message = make_message (400, 1);
    for (guint cancel_at = 1, n_ended = 0; n_ended < 2; cancel_at += 1 + cancel_at / 4) {
        n_ended = 0;
        for (int is_embed = 0; is_embed < 2; is_embed++) {
            Listener listener = {.cancel_at = cancel_at};
            g_autoptr (DpEmbedOptions) options = listening_options ("jpeg", &listener);
            g_autoptr (GError) error = NULL;
            gsize bytes;
            if (is_embed)
                g_assert_null (try_embed (host, key, message, options, &error));
            else
                dp_capacity (host, options, &bytes, &error);
            g_assert_cmpint (g_error_matches (error, DP_ERROR, DP_ERROR_CANCELLED), ==,
                             listener.n_calls >= cancel_at);
            n_ended += listener.n_calls < cancel_at;
        }
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/progress/reports", test_reports);
    g_test_add_data_func ("/progress/cancel/grid", "jpeg", test_cancel);
    g_test_add_data_func ("/progress/cancel/tiled", "crop:0.9", test_cancel);
    g_test_add_func ("/progress/cancel/searches", test_cancel_searches);
    return g_test_run ();
}
