/* Threads share one picture, key and set of options. CI runs this under ThreadSanitizer too. */
#include "embed/support.h"

#define N_CALLERS 3

typedef struct {
    const DpImage *host;
    const DpKey *key;
    const DpEmbedOptions *options;
    GBytes *message;
} Work;

static gpointer
mark_and_read (gpointer data)
{
    const Work *work = data;
    DpMark *mark = try_embed (work->host, work->key, work->message, work->options, NULL);
    g_assert_nonnull (mark);
    assert_reads (dp_mark_get_image (mark), "none", work->key, work->message);
    return mark;
}

typedef struct {
    const char *scheme, *survive;
    gsize size;
} Row;

static void
test_callers (gconstpointer data)
{
    const Row *row = data;
    g_autoptr (DpImage) pixels = make_host (400, 300, 4);
    /* A JPEG is decoded on first use, by whichever thread comes first. */
    g_autoptr (DpImage) host = dp_attack (pixels, "jpeg:95", 0, NULL);
    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (GBytes) message = make_message (row->size, 1);
    g_autoptr (DpEmbedOptions) options = make_options (row->survive, 0);
    g_assert_true (dp_embed_options_set_scheme (options, row->scheme, NULL));
    dp_embed_options_set_threads (options, 3);

    Work work = {host, key, options, message};
    GThread *callers[N_CALLERS];
    DpMark *marks[N_CALLERS];
    for (int i = 0; i < N_CALLERS; i++)
        callers[i] = g_thread_new ("caller", mark_and_read, &work);
    for (int i = 0; i < N_CALLERS; i++)
        marks[i] = g_thread_join (callers[i]);

    dp_embed_options_set_threads (options, 1);
    g_autoptr (DpMark) alone = mark_and_read (&work);
    for (int i = 0; i < N_CALLERS; i++) {
        g_assert_true (g_bytes_equal (dp_mark_get_file (marks[i]), dp_mark_get_file (alone)));
        dp_mark_free (marks[i]);
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_data_func ("/threads/jpeg", &(Row){"tcq-ira", "jpeg", 1000}, test_callers);
    g_test_add_data_func ("/threads/social", &(Row){"tcq-ira", "social", 40}, test_callers);
    g_test_add_data_func ("/threads/crop", &(Row){"tcq-ira", "crop:0.8", 8}, test_callers);
    g_test_add_data_func ("/threads/nested", &(Row){"nested-turbo", "none", 3000}, test_callers);
    g_test_add_data_func ("/threads/binary", &(Row){"binary", "bsc:0.02", 100}, test_callers);
    return g_test_run ();
}
