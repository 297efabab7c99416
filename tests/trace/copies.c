#include "trace/copies.h"

#include "image/image.h"

GPtrArray *
make_copies (const DpImage *host, guint count)
{
    g_autoptr (GError) error = NULL;
    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (DpEmbedOptions) options = make_options ("edit", 0);
    g_autoptr (DpCanvas) canvas = dp_canvas_new (host, key, options, &error);
    g_assert_no_error (error);
    GPtrArray *copies = g_ptr_array_new_with_free_func ((GDestroyNotify) dp_image_free);
    for (guint i = 0; i < count; i++) {
        g_autoptr (GBytes) message = make_message (8, i);
        g_autoptr (DpMark) mark =
            dp_canvas_embed (canvas, g_bytes_get_data (message, NULL), 8, options, &error);
        g_assert_no_error (error);
        g_ptr_array_add (copies, dp_image_ref (dp_mark_get_image (mark)));
    }
    return copies;
}

DpTracer *
trace_after (const DpImage *image, const char *chain, guint seed, const GPtrArray *copies,
             guint first, guint count)
{
    g_autoptr (GError) error = NULL;
    g_autoptr (DpImage) found = dp_attack (image, chain, seed, &error);
    g_assert_no_error (error);
    DpTracer *tracer = dp_tracer_new (found, &error);
    g_assert_no_error (error);
    for (guint i = first; i < first + count; i++)
        g_assert_true (dp_tracer_add (tracer, copies->pdata[i], NULL));
    dp_tracer_finish (tracer);
    return tracer;
}
