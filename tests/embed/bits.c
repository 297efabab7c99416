/* The layout "bits", mostly through the public functions. */
#include "image/bits.h"
#include "embed/bits/flips.h"
#include "extract/bits/reader.h"
#include "image/support.h"

static DpMark *
embed (const DpImage *image, gsize size, const char *scheme, const char *survive, GError **error)
{
    g_autoptr (DpKey) key = dp_key_new_default ();
    g_autoptr (DpEmbedOptions) options = dp_embed_options_new ();
    g_autofree char *message = g_strnfill (size, 'm');

    dp_embed_options_set_scheme (options, scheme, NULL);
    dp_embed_options_set_survive (options, survive, NULL);
    return dp_embed (image, key, message, size, options, error);
}

static DpReading *
assert_reads (const DpImage *image, gsize size)
{
    g_autoptr (DpKey) key = dp_key_new_default ();
    g_autofree char *sent = g_strnfill (size, 'm');
    DpReading *reading = dp_extract (image, key, NULL, NULL);
    GBytes *got = dp_reading_get_message (reading);

    g_assert_nonnull (got);
    g_assert_cmpmem (g_bytes_get_data (got, NULL), g_bytes_get_size (got), sent, size);
    return reading;
}

static double
count_changes (const DpImage *a, const DpImage *b)
{
    g_autoptr (GBytes) before = dp_image_read_bits (a, NULL);
    g_autoptr (GBytes) after = dp_image_read_bits (b, NULL);
    gsize n, n_changed = 0;
    const guint8 *old = g_bytes_get_data (before, &n), *new = g_bytes_get_data (after, NULL);

    for (gsize i = 0; i < n; i++)
        n_changed += old[i] != new[i];
    return (double) n_changed;
}

/* The flips have another seed than those of the embedder's proof. */
static void
check_flips (const char *path, gsize size, const char *scheme, const char *chain)
{
    g_autoptr (GError) error = NULL;
    g_autoptr (DpImage) image = load (path);
    g_autoptr (DpMark) mark = embed (image, size, scheme, chain, &error);

    g_assert_no_error (error);
    g_assert_cmpstr (dp_mark_get_scheme (mark), ==, "binary");
    g_autoptr (DpImage) attacked = dp_attack (dp_mark_get_image (mark), chain, 99, NULL);
    save (attacked, DP_FORMAT_SAME, "attacked");
    g_autoptr (DpImage) received = load ("attacked");
    g_autoptr (DpReading) reading = assert_reads (received, size);
    g_autoptr (GBytes) host = dp_image_read_bits (image, NULL);
    double flipped = count_changes (dp_mark_get_image (mark), received) / g_bytes_get_size (host);

    g_assert_cmpint (dp_image_get_format (received), ==, dp_image_get_format (image));
    g_assert_cmpstr (dp_reading_get_layout (reading), ==, "bits");
    g_assert_cmpfloat_with_epsilon (flipped, g_ascii_strtod (chain + strlen ("bsc:"), NULL), 0.01);
    g_assert_cmpfloat_with_epsilon (
        g_ascii_strtod (dp_reading_get_correction (reading), NULL) / 100, flipped, 0.015);
}

static void
test_png (void)
{
    shell ("convert photo.png -colorspace gray -depth 16 -define png:bit-depth=16 grey.png; "
           "convert photo.png -alpha set -region 301x90+0+0 -alpha transparent PNG32:clear.png");
    check_flips ("photo.png", 6000, "auto", "bsc:0.09");
    check_flips ("photo.png", 10000, "binary", "bsc:0.03"); /* two blocks */
    check_flips ("photo.png", 200, "binary", "bsc:0.18");
    check_flips ("grey.png", 300, "binary", "bsc:0.02");
    check_flips ("clear.png", 300, "auto", "bsc:0.05");
}

static void
test_jpeg (void)
{
    shell ("cjpeg -quality 85 photo.ppm >in.jpg; "
           "convert photo.ppm -resize 300%% ppm:- | cjpeg -progressive >large.jpg");
    check_flips ("in.jpg", 200, "binary", "bsc:0.05");
    check_flips ("large.jpg", 2000, "auto", "bsc:0.05");
}

static void
test_short_message (void)
{
    g_autoptr (DpImage) image = load ("photo.png");
    g_autoptr (DpMark) mark = embed (image, 16, "binary", "none", NULL);

    g_assert_cmpfloat (count_changes (image, dp_mark_get_image (mark)), <, 160);
    dp_reading_free (assert_reads (dp_mark_get_image (mark), 16));

    g_autoptr (DpKey) other = dp_key_new_random ();
    g_autoptr (DpReading) reading = dp_extract (dp_mark_get_image (mark), other, NULL, NULL);
    g_assert_null (dp_reading_get_message (reading));
}

/* A reader tries this layout first, so what was left of the old mark would hide the new. */
static void
test_marking_again (void)
{
    g_autoptr (DpImage) image = load ("photo.png");
    g_autoptr (DpMark) first = embed (image, 40, "binary", "bsc:0.15", NULL);
    g_autoptr (DpMark) second = embed (dp_mark_get_image (first), 20, "binary", "none", NULL);

    assert_mentions (dp_mark_get_notes (second)[0], "erased");
    dp_reading_free (assert_reads (dp_mark_get_image (second), 20));
}

static void
test_capacity (void)
{
    shell ("convert photo.png -crop 100x80+0+0 PNG24:small.png");
    g_autoptr (DpImage) image = load ("small.png");
    g_autoptr (DpEmbedOptions) options = dp_embed_options_new ();
    g_autoptr (GError) error = NULL;
    gsize size;

    dp_embed_options_set_scheme (options, "binary", NULL);
    dp_embed_options_set_survive (options, "bsc:0.05", NULL);
    g_assert_true (dp_capacity (image, options, &size, NULL));
    /* No code passes 1 - h (0.05) = 0.71 bit for each of the 24,000 samples. */
    g_assert_cmpfloat_with_epsilon ((double) size / 3000, 0.57, 0.14);
    g_autoptr (DpMark) mark = embed (image, size, "binary", "bsc:0.05", NULL);
    g_assert_nonnull (mark);
    g_assert_null (embed (image, 2200, "binary", "bsc:0.05", &error));
    g_assert_error (error, DP_ERROR, DP_ERROR_NO_ROOM);
}

static void
test_recompression_is_refused (void)
{
    g_autoptr (DpImage) image = load ("photo.png");
    g_autoptr (GError) error = NULL;

    g_assert_null (embed (image, 16, "binary", "bsc:0.01,jpeg:90", &error));
    g_assert_error (error, DP_ERROR, DP_ERROR_NO_ROOM);
    assert_mentions (error->message, "tcq-ira");
}

static void
test_sites_are_a_permutation (void)
{
    static const guint32 counts[] = {128, 129, 131, 1000, DP_BITS_FRONT, DP_BITS_FRONT + 1, 99999};
    g_autoptr (DpKey) key = dp_key_new_default ();

    for (gsize i = 0; i < G_N_ELEMENTS (counts); i++) {
        DpBitSites sites = dp_bit_sites (key, counts[i], 128);
        g_autofree guint8 *seen = g_malloc0 (counts[i]);

        for (guint32 site = 0; site < counts[i]; site++) {
            guint32 bit = dp_bit_site (&sites, site);
            g_assert_cmpuint (bit, <, site < 128 ? MIN (counts[i], DP_BITS_FRONT) : counts[i]);
            g_assert_false (seen[bit]++);
        }
    }
}

/* The example of dirtypaper-format-bits(5). */
static void
test_sites_of_the_format (void)
{
    static const guint32 pairs[][2] = {{0, 17928},   {1, 12692},   {127, 8862},
                                       {128, 38849}, {129, 19330}, {99999, 80964}};
    g_autoptr (DpKey) key = dp_key_new_default ();
    DpBitSites sites = dp_bit_sites (key, 100000, 128);

    for (gsize i = 0; i < G_N_ELEMENTS (pairs); i++)
        g_assert_cmpuint (dp_bit_site (&sites, pairs[i][0]), ==, pairs[i][1]);
}

/* At the highest flip rate that each length is chosen for. */
static void
test_header (void)
{
    static const double flip_rates[] = {0.045, 0.135, 0.225, 0.3};
    g_autoptr (DpKey) key = dp_key_new_default ();
    guint8 host[DP_BITS_LONGEST_HEADER];
    DpStream stream;

    dp_stream_init_public (&stream, 1, "test", 0);
    for (guint trial = 0; trial < 2000; trial++) {
        double flip_rate = flip_rates[trial % 4];
        DpBitsHeader sent = {trial % 16, trial % 127, trial % 509,
                             dp_bits_header_length (flip_rate)};
        DpBitSites sites = dp_bit_sites (key, sizeof host, sent.length);
        DpBitsHeader got;

        g_assert_cmpuint (sent.length, ==, 128U << trial % 4);
        for (gsize i = 0; i < sizeof host; i++)
            host[i] = dp_stream_word (&stream) & 1;
        g_assert_false (dp_bits_header_read (&got, &sites, host));
        dp_bits_header_write (&sent, &sites, host);
        for (gsize i = 0; i < sizeof host; i++)
            host[i] ^= dp_stream_uniform (&stream) < flip_rate;
        g_assert_true (dp_bits_header_read (&got, &sites, host));
        g_assert_cmpmem (&got, sizeof got, &sent, sizeof sent);
    }
}

/* Format 2 has no mark in this layout, and is not too new. */
static void
test_newer_format (void)
{
    g_autoptr (DpKey) key = dp_key_new_default ();
    static const guint8 black[64 * 48];
    g_autoptr (DpImage) image = dp_image_new_from_pixels (black, 64, 48, 1, 64, NULL);

    for (guint version = 2; version <= 3; version++) {
        guint8 host[sizeof black] = {0};
        DpBitsHeader header = {version, 127, 511, DP_BITS_SHORTEST_HEADER};
        DpBitSites sites = dp_bit_sites (key, sizeof host, header.length);

        dp_bits_header_write (&header, &sites, host);
        g_autoptr (DpImage) marked = dp_image_write_bits (image, host, NULL);
        g_autoptr (DpReading) reading = dp_extract (marked, key, NULL, NULL);
        g_assert_null (dp_reading_get_message (reading));
        g_assert_cmpuint (dp_reading_get_format (reading), ==, version == 3 ? 3 : 0);
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/bits/sites-are-a-permutation", test_sites_are_a_permutation);
    g_test_add_func ("/bits/sites-of-the-format", test_sites_of_the_format);
    g_test_add_func ("/bits/header", test_header);
    g_test_add_func ("/bits/newer-format", test_newer_format);
    g_test_add_func ("/bits/short-message", test_short_message);
    g_test_add_func ("/bits/marking-again", test_marking_again);
    g_test_add_func ("/bits/capacity", test_capacity);
    g_test_add_func ("/bits/recompression-is-refused", test_recompression_is_refused);
    g_test_add_func ("/bits/jpeg", test_jpeg);
    g_test_add_func ("/bits/png", test_png);
    return run_in_scratch ();
}
