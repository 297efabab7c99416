/* Packed bodies: when a mark has one, and that it is as good as its proof says. */
#include "embed/support.h"

#include <math.h>

#define PSNR_DB 42

static DpImage *host;
static DpKey *key;
/* The mark carries as much as "capacity" gives for jpeg:75. */
static GBytes *message;
static DpMark *mark;

static guint
format_of (const DpMark *marked)
{
    g_autoptr (DpReading) reading = read_after (dp_mark_get_image (marked), "none", key);
    g_assert_nonnull (dp_reading_get_message (reading));
    return dp_reading_get_format (reading);
}

/* Format 1 holds 1,752 bytes here. */
static void
test_capacity (void)
{
    g_assert_cmpuint (g_bytes_get_size (message), >=, 1900);
    g_assert_cmpuint (format_of (mark), ==, 2);
    assert_reads (dp_mark_get_image (mark), "jpeg:75", key, message);
    assert_reads (dp_mark_get_image (mark), "rotate:90+mirror+gain:0.9+jpeg:85", key, message);
}

static void
test_only_when_needed (void)
{
    g_autoptr (GBytes) shorter = make_message (1400, 2);
    g_autoptr (DpMark) roomy = embed (host, key, shorter, "jpeg:75", PSNR_DB);
    g_assert_cmpuint (format_of (roomy), ==, 1);
}

/* Format 1 is short of margin here for either size, and the shortest packed body is not. */
static void
test_padding (void)
{
    for (gsize size = 984; size <= 1016; size += 32) {
        g_autoptr (GBytes) sent = make_message (size, 5);
        g_autoptr (DpMark) marked = embed (host, key, sent, "jpeg:56", PSNR_DB);
        g_assert_cmpuint (format_of (marked), ==, 2);
        assert_reads (dp_mark_get_image (marked), "jpeg:56", key, sent);
    }
}

/* The mark stands the noise that its margin promises, and not much more. */
static void
test_margin (void)
{
    g_autoptr (GBytes) dense = make_message (1400, 3);
    g_autoptr (DpMark) marked = embed (host, key, dense, "noise:3", PSNR_DB);
    g_assert_cmpuint (format_of (marked), ==, 2);

    for (int side = -1; side <= 1; side += 2) {
        char number[G_ASCII_DTOSTR_BUF_SIZE];
        double deviation = 3 * pow (10, (dp_mark_get_margin_db (marked) + 0.3 + 0.5 * side) / 20);
        g_autofree char *chain = g_strconcat (
            "noise:", g_ascii_formatd (number, sizeof number, "%.3f", deviation), NULL);
        assert_reads (dp_mark_get_image (marked), chain, key, side < 0 ? dense : NULL);
    }
}

static void
test_erasing (void)
{
    g_autoptr (GBytes) other = make_message (16, 4);
    g_autoptr (DpMark) again = embed (dp_mark_get_image (mark), key, other, "social", 0);
    /* The search takes a native mark before a scaled one. */
    g_assert_cmpstr (dp_mark_get_layout (again), ==, "scaled");
    assert_reads (dp_mark_get_image (again), "none", key, other);
}

static void
test_original (void)
{
    g_autoptr (DpImage) cut = dp_attack (dp_mark_get_image (mark), "crop:0.98", 0, NULL);
    g_autoptr (DpExtractor) extractor = dp_extractor_new (cut, NULL, NULL);
    g_assert_true (dp_extractor_set_original (extractor, host, NULL));
    g_autoptr (DpReading) reading = dp_extractor_read (extractor, key, NULL);
    g_assert_nonnull (dp_reading_get_message (reading));
    g_assert_true (g_bytes_equal (dp_reading_get_message (reading), message));
    g_assert_cmpstr (dp_reading_get_correction (reading), ==, "lined up with the original");
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_autoptr (DpEmbedOptions) options = make_options ("jpeg:75", PSNR_DB);
    gsize size;
    host = make_host (384, 256, 1);
    key = make_key (1);
    g_assert_true (dp_capacity (host, options, &size, NULL));
    message = make_message (size, 1);
    mark = embed (host, key, message, "jpeg:75", PSNR_DB);

    g_test_add_func ("/packed/capacity", test_capacity);
    g_test_add_func ("/packed/only-when-needed", test_only_when_needed);
    g_test_add_func ("/packed/padding", test_padding);
    g_test_add_func ("/packed/margin", test_margin);
    g_test_add_func ("/packed/erasing", test_erasing);
    g_test_add_func ("/packed/original", test_original);
    int status = g_test_run ();
    dp_mark_free (mark);
    g_bytes_unref (message);
    dp_key_free (key);
    dp_image_free (host);
    return status;
}
