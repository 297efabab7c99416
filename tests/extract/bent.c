/* Tiled marks that were stretched, tilted, bent or set among other content. */
#include "extract/scene.h"

#include "dsp/warp.h"

#include <string.h>

#define WIDTH 480
#define HEIGHT 400
#define HALF_TILE 65

static DpKey *key;
static GBytes *messages[4];
static DpImage *photo, *copies[G_N_ELEMENTS (messages)];

static DpImage *
mark (const DpImage *image, GBytes *message, const char *survive)
{
    g_autoptr (GError) error = NULL;
    g_autoptr (DpEmbedOptions) options = dp_embed_options_new ();
    g_assert_true (dp_embed_options_set_survive (options, survive, NULL));
    g_autoptr (DpMark) made = dp_embed (image, key, g_bytes_get_data (message, NULL),
                                        g_bytes_get_size (message), options, &error);
    g_assert_no_error (error);
    return dp_image_ref (dp_mark_get_image (made));
}

static DpReading *
extract (const DpImage *image, gboolean quick, gboolean all)
{
    g_autoptr (DpExtractOptions) options = dp_extract_options_new ();
    dp_extract_options_set_quick (options, quick);
    dp_extract_options_set_all (options, all);
    DpReading *reading = dp_extract (image, key, options, NULL);
    g_assert_nonnull (reading);
    return reading;
}

/* After a JPEG, @image must give the first message, and the correction must have @word. */
static void
assert_undone (const DpImage *image, const char *word)
{
    g_autoptr (DpImage) sent = dp_attack (image, "jpeg:85", 0, NULL);
    g_autoptr (DpReading) reading = extract (sent, FALSE, FALSE);
    g_test_message ("%s: %s", word, dp_reading_get_correction (reading));
    g_assert_nonnull (dp_reading_get_message (reading));
    g_assert_true (g_bytes_equal (dp_reading_get_message (reading), messages[0]));
    g_assert_nonnull (strstr (dp_reading_get_correction (reading), word));
}

static void
test_steps (void)
{
    static const char *const cases[][2] = {
        {"stretch:1.03", "stretched 1.03"},
        {"stretch:0.75+mirror", "mirrored, stretched 1.33"},
        {"rotate:20+stretch:1.25+crop:0.6", "stretched 1.25"},
        {"stretch:1.9", "stretched 1.90"},
        {"perspective:0.3", "perspective"},
        {"invert", "negative"},
        {"invert+stretch:1.1", "stretched 1.10, negative"},
        {"camera:screen", "perspective"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
        g_autoptr (DpImage) damaged = dp_attack (copies[0], cases[i][0], 3, NULL);
        assert_undone (damaged, cases[i][1]);
    }
}

static DpImage *
warp (const DpImage *image, DpMapping mapping, gconstpointer data)
{
    g_autoptr (DpPlane) luma = dp_image_luma (image);
    return take_picture (dp_plane_warp (luma, WIDTH, HEIGHT, &(DpWarp){mapping, .data = data}));
}

static void
test_shear (void)
{
    g_autoptr (DpImage) sheared = warp (copies[0], dp_map_affine, &(DpAffine){1, I + 0.2, -40});
    /* A shear of s stretches by 1 + s^2 / 2 + s sqrt (1 + s^2 / 4). */
    assert_undone (sheared, "stretched 1.22");
}

static double complex
through_lens (double complex pixel, gconstpointer strength)
{
    double complex middle = (WIDTH + I * HEIGHT) / 2, offset = pixel - middle;
    return middle +
           offset * (1 + *(const double *) strength * pow (cabs (offset) / (WIDTH / 2.0), 2));
}

static void
test_lenses (void)
{
    static const double strengths[] = {0.06, -0.05};
    for (gsize i = 0; i < G_N_ELEMENTS (strengths); i++) {
        g_autoptr (DpImage) bent = warp (copies[0], through_lens, &strengths[i]);
        assert_undone (bent, "lens");
    }
}

static void
test_quick (void)
{
    g_autoptr (DpImage) stretched = dp_attack (copies[0], "stretch:1.2", 0, NULL);
    g_autoptr (DpReading) plain = extract (copies[0], TRUE, FALSE);
    g_autoptr (DpReading) lost = extract (stretched, TRUE, FALSE);
    g_assert_true (g_bytes_equal (dp_reading_get_message (plain), messages[0]));
    g_assert_cmpstr (dp_reading_get_correction (plain), ==, "none");
    g_assert_cmpuint (dp_reading_get_region (plain).width, ==, WIDTH);
    g_assert_cmpuint (dp_reading_get_region (plain).height, ==, HEIGHT);
    g_assert_null (dp_reading_get_message (lost));
}

/* A region is right to about half a tile. */
static void
assert_region (const DpReading *reading, const DpArea *area)
{
    DpRectangle found = dp_reading_get_region (reading);
    g_assert_cmpint (ABS ((int) found.x - area->left), <, HALF_TILE);
    g_assert_cmpint (ABS ((int) found.y - area->top), <, HALF_TILE);
    g_assert_cmpint (ABS ((int) (found.x + found.width) - area->left - area->width), <, HALF_TILE);
    g_assert_cmpint (ABS ((int) (found.y + found.height) - area->top - area->height), <, HALF_TILE);
}

static void
paste (const DpImage *image, const DpArea *area, DpPlane *page)
{
    g_autoptr (DpPlane) luma = dp_image_luma (image);
    dp_area_paste (area, luma, page);
}

static void
test_collage (void)
{
    const DpArea area = {531, 87, WIDTH, HEIGHT};
    DpPlane *luma = make_photo (1100, 900, 7);
    paste (copies[0], &area, luma);
    g_autoptr (DpImage) collage = take_picture (luma);
    g_autoptr (DpReading) reading = extract (collage, FALSE, TRUE);
    g_assert_true (g_bytes_equal (dp_reading_get_message (reading), messages[0]));
    assert_region (reading, &area);
    g_assert_null (dp_reading_get_next (reading));
}

static DpArea
cell (gsize index)
{
    div_t place = div ((int) index, 2);
    return (DpArea){place.rem * WIDTH, place.quot * HEIGHT, WIDTH, HEIGHT};
}

static void
test_several (void)
{
    DpPlane *luma = dp_plane_new (2 * WIDTH, 2 * HEIGHT);
    for (gsize i = 0; i < G_N_ELEMENTS (copies); i++) {
        DpArea area = cell (i);
        paste (copies[i], &area, luma);
    }
    g_autoptr (DpImage) grid = take_picture (luma);
    g_autoptr (DpReading) first = extract (grid, FALSE, TRUE);
    guint seen = 0, count = 0;
    for (const DpReading *reading = first; reading;
         reading = dp_reading_get_next (reading), count++)
        for (gsize i = 0; i < G_N_ELEMENTS (messages); i++)
            if (g_bytes_equal (dp_reading_get_message (reading), messages[i])) {
                DpArea area = cell (i);
                assert_region (reading, &area);
                seen |= 1U << i;
            }
    g_assert_cmpuint (count, ==, 4);
    g_assert_cmphex (seen, ==, 0xF);

    /* Marking again leaves the new message alone, in the whole and in each part. */
    g_autoptr (GBytes) fresh = make_message (9, 9);
    g_autoptr (DpImage) again = mark (grid, fresh, "crop:0.75+jpeg:85");
    g_autoptr (DpPlane) after = dp_image_luma (again);
    g_autoptr (DpReading) whole = extract (again, FALSE, TRUE);
    g_assert_true (g_bytes_equal (dp_reading_get_message (whole), fresh));
    g_assert_null (dp_reading_get_next (whole));
    for (gsize i = 0; i < G_N_ELEMENTS (copies); i++) {
        DpArea area = cell (i);
        g_autoptr (DpImage) part = take_picture (dp_area_cut (&area, after));
        g_autoptr (DpReading) reading = extract (part, TRUE, FALSE);
        g_assert_true (!dp_reading_get_message (reading) ||
                       g_bytes_equal (dp_reading_get_message (reading), fresh));
    }
}

static void
test_marking_a_frame (void)
{
    g_autoptr (DpImage) scaled = mark (photo, messages[1], "resize:0.5+jpeg:75");
    DpPlane *luma = dp_plane_new (WIDTH, HEIGHT + 160);
    paste (scaled, &(DpArea){0, 80, WIDTH, HEIGHT}, luma);
    g_autoptr (DpImage) boxed = take_picture (luma);
    g_autoptr (DpReading) before = extract (boxed, FALSE, FALSE);
    g_assert_true (g_bytes_equal (dp_reading_get_message (before), messages[1]));
    g_assert_cmpuint (dp_reading_get_region (before).y, ==, 80);

    g_autoptr (DpImage) again = mark (boxed, messages[2], "jpeg");
    g_autoptr (DpReading) after = extract (again, FALSE, TRUE);
    g_assert_true (g_bytes_equal (dp_reading_get_message (after), messages[2]));
    g_assert_null (dp_reading_get_next (after));
}

/* A key finds the same whichever keys the extractor has served, and on any number of threads. */
static void
test_shared_work (void)
{
    g_autoptr (DpImage) tilted = dp_attack (copies[0], "perspective:0.2", 5, NULL);
    g_autoptr (DpKey) other = make_key (2);
    g_autoptr (DpExtractOptions) options = dp_extract_options_new ();
    dp_extract_options_set_threads (options, 1);
    g_autoptr (DpExtractor) extractor = dp_extractor_new (tilted, options, NULL);
    g_autoptr (DpReading) wrong = dp_extractor_read (extractor, other, NULL);
    g_autoptr (DpReading) shared = dp_extractor_read (extractor, key, NULL);
    g_autoptr (DpReading) alone = extract (tilted, FALSE, FALSE);
    g_assert_null (dp_reading_get_message (wrong));
    g_assert_true (g_bytes_equal (dp_reading_get_message (shared), messages[0]));
    g_assert_cmpfloat (dp_reading_get_margin_db (shared), ==, dp_reading_get_margin_db (alone));
}

static gboolean
cancel_halfway (double done, G_GNUC_UNUSED const char *stage, gpointer data)
{
    double *last = data;
    g_assert_cmpfloat (done, >=, *last);
    *last = done;
    return done < 0.4;
}

static void
test_cancelling (void)
{
    double last = 0;
    g_autoptr (GError) error = NULL;
    g_autoptr (DpExtractOptions) options = dp_extract_options_new ();
    dp_extract_options_set_progress (options, cancel_halfway, &last);
    g_assert_null (dp_extract (photo, key, options, &error));
    g_assert_error (error, DP_ERROR, DP_ERROR_CANCELLED);
    g_assert_cmpfloat (last, <, 0.6);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    key = make_key (1);
    photo = take_picture (make_photo (WIDTH, HEIGHT, 1));
    for (guint i = 0; i < G_N_ELEMENTS (copies); i++) {
        messages[i] = make_message (16, i);
        copies[i] = mark (photo, messages[i], i == 0 ? "edit" : "crop:0.75+jpeg:75");
    }

    g_test_add_func ("/tiled/bent/steps", test_steps);
    g_test_add_func ("/tiled/bent/shear", test_shear);
    g_test_add_func ("/tiled/bent/lenses", test_lenses);
    g_test_add_func ("/tiled/bent/quick", test_quick);
    g_test_add_func ("/tiled/bent/collage", test_collage);
    g_test_add_func ("/tiled/bent/several", test_several);
    g_test_add_func ("/tiled/bent/marking-a-frame", test_marking_a_frame);
    g_test_add_func ("/tiled/bent/shared-work", test_shared_work);
    g_test_add_func ("/tiled/bent/cancelling", test_cancelling);
    int status = g_test_run ();

    for (guint i = 0; i < G_N_ELEMENTS (copies); i++) {
        dp_image_free (copies[i]);
        g_bytes_unref (messages[i]);
    }
    dp_image_free (photo);
    dp_key_free (key);
    return status;
}
