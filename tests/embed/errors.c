/* Errors carry as data what a caller needs, and their words suit any program. */
#include "base/memory.h"
#include "embed/support.h"

#include <string.h>

/* Returns a copy of the error, with a prefix, as a caller might pass it on. */
static GError *
refusal (const DpImage *host, gsize size, const DpEmbedOptions *options)
{
    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (GBytes) message = make_message (size, 1);
    g_autoptr (GError) error = NULL;
    g_assert_null (try_embed (host, key, message, options, &error));
    g_assert_error (error, DP_ERROR, DP_ERROR_NO_ROOM);
    g_assert_null (strstr (error->message, "--"));
    g_prefix_error (&error, "photo: ");
    return g_error_copy (error);
}

static void
test_too_long (void)
{
    g_autoptr (DpImage) host = make_host (192, 128, 1);
    g_autoptr (DpEmbedOptions) options = make_options ("jpeg", 0);
    g_autoptr (GError) error = refusal (host, 1500, options);
    g_assert_cmphex (dp_error_get_remedies (error), ==,
                     DP_REMEDY_SHORTER_MESSAGE | DP_REMEDY_LOWER_PSNR | DP_REMEDY_MILDER_ATTACKS);
    g_assert_cmpstr (dp_error_get_preset (error), ==, "lossless");
    g_assert_cmpuint (dp_error_get_capacity (error), >, 50);

    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (GBytes) shorter = make_message (dp_error_get_capacity (error), 2);
    dp_mark_free (embed (host, key, shorter, "jpeg", 0));
}

static void
test_no_room_at_all (void)
{
    g_autoptr (DpImage) tiny = make_host (8, 8, 1);
    g_autoptr (GError) small = refusal (tiny, 1, NULL);
    g_assert_cmphex (dp_error_get_remedies (small), ==, DP_REMEDY_LARGER_PICTURE);
    g_assert_cmpuint (dp_error_get_capacity (small), ==, 0);

    g_autoptr (DpImage) host = make_host (192, 128, 1);
    g_autoptr (DpEmbedOptions) options = make_options ("jpeg", 50);
    dp_embed_options_set_format (options, DP_FORMAT_JPEG, 10);
    g_autoptr (GError) coarse = refusal (host, 1, options);
    g_assert_cmphex (dp_error_get_remedies (coarse), ==,
                     DP_REMEDY_HIGHER_QUALITY | DP_REMEDY_LOWER_PSNR | DP_REMEDY_LOSSLESS_FORMAT);
}

static void
test_limits (void)
{
    g_autoptr (DpImage) host = make_blank (30, 20, 128);
    g_autoptr (GBytes) file = dp_image_encode (host, DP_FORMAT_PNG, 0, NULL);
    g_autoptr (DpLoadOptions) options = dp_load_options_new ();
    g_autoptr (GError) error = NULL;
    dp_load_options_set_max_pixels (options, 599);
    g_assert_null (dp_image_new_from_data (g_bytes_get_data (file, NULL), g_bytes_get_size (file),
                                           options, &error));
    g_assert_cmphex (dp_error_get_remedies (error), ==, DP_REMEDY_HIGHER_MAX_PIXELS);
    g_assert_cmpuint (dp_error_get_needed (error), ==, 600);

    g_clear_error (&error);
    g_assert_false (dp_memory_check (G_MAXUINT64, "try", &error));
    g_assert_cmphex (dp_error_get_remedies (error), ==, DP_REMEDY_MORE_MEMORY);
    g_assert_cmpuint (dp_error_get_needed (error), ==, G_MAXUINT64);
}

static void
test_other_errors (void)
{
    g_autoptr (GError) foreign = g_error_new_literal (G_FILE_ERROR, G_FILE_ERROR_NOENT, "gone");
    g_autoptr (GError) plain = g_error_new_literal (DP_ERROR, DP_ERROR_NO_ROOM, "full");
    g_assert_cmpuint (dp_error_get_remedies (foreign), ==, 0);
    g_assert_cmpuint (dp_error_get_capacity (plain), ==, 0);
    g_assert_null (dp_error_get_preset (NULL));
    g_assert_cmpstr (g_quark_to_string (DP_ERROR), ==, "dp-error-quark");
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/errors/too-long", test_too_long);
    g_test_add_func ("/errors/no-room-at-all", test_no_room_at_all);
    g_test_add_func ("/errors/limits", test_limits);
    g_test_add_func ("/errors/others", test_other_errors);
    return g_test_run ();
}
