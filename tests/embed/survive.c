/* What native and scaled marks survive. */
#include "embed/grid/optional.h"
#include "embed/support.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *name;
    gsize size;
    const char *survive, *damage, *layout;
} Row;

/* The headline sizes at 42 dB, scaled to the host's area. */
static const Row rows[] = {
    {"jpeg-90", 3600, "jpeg:90", "jpeg:90", NULL},
    {"jpeg-75", 1800, "jpeg:75", "jpeg:75", "native"},
    {"jpeg-50", 900, "jpeg:50", "jpeg:50", "native"},
    {"noise", 900, "noise:5", "noise:5", NULL},
    {"darker", 450, "gain:0.9+jpeg:75", "gain:0.9+jpeg:75", NULL},
    {"halved", 220, "resize:0.5+jpeg:75", "resize:0.5:bicubic+jpeg:75", "scaled"},
    {"bilinear", 110, "social", "resize:0.5:bilinear+jpeg:75", "scaled"},
    {"blurred", 110, "blur:1.5", "blur:1.5", NULL},
    {"enlarged", 110, "social", "resize:1.7+jpeg:60", "scaled"},
    {"one-byte", 1, "social", "webp:75", "scaled"},
    {"empty", 0, "jpeg", "jpeg:75", NULL},
};

static DpImage *host;

static void
test_row (gconstpointer data)
{
    const Row *row = data;
    g_autoptr (DpKey) key = make_key (row - rows);
    g_autoptr (GBytes) message = make_message (row->size, 1);
    g_autoptr (DpMark) mark = embed (host, key, message, row->survive, 42);
    double psnr_db;
    g_assert_true (dp_image_compare (host, dp_mark_get_image (mark), &psnr_db, NULL, NULL));
    g_assert_cmpfloat_with_epsilon (psnr_db, dp_mark_get_psnr_db (mark), 0.001);
    g_assert_cmpfloat_with_epsilon (psnr_db, 42.15, 0.15);
    if (row->layout)
        g_assert_cmpstr (dp_mark_get_layout (mark), ==, row->layout);
    assert_reads (dp_mark_get_image (mark), row->damage, key, message);
}

/* The host's sides are no multiples of 8, so a flip moves its blocks. */
static void
test_orientations (gconstpointer survive)
{
    static const char *const turns[][2] = {
        {"none", "none"},
        {"mirror", "mirrored"},
        {"rotate:90", "turned by 90 degrees"},
        {"rotate:180", "turned by 180 degrees"},
        {"rotate:270", "turned by 270 degrees"},
        {"mirror+rotate:90", "mirrored, turned by 90 degrees"},
        {"mirror+rotate:180", "mirrored, turned by 180 degrees"},
        {"mirror+rotate:270", "mirrored, turned by 270 degrees"},
    };
    g_autoptr (DpKey) key = make_key (20);
    g_autoptr (GBytes) message = make_message (g_str_equal (survive, "social") ? 100 : 1500, 2);
    g_autoptr (DpMark) mark = embed (host, key, message, survive, 0);
    for (gsize i = 0; i < G_N_ELEMENTS (turns); i++) {
        g_autoptr (DpReading) reading = read_after (dp_mark_get_image (mark), turns[i][0], key);
        g_assert_nonnull (dp_reading_get_message (reading));
        g_assert_true (g_bytes_equal (dp_reading_get_message (reading), message));
        g_assert_cmpstr (dp_reading_get_correction (reading), ==, turns[i][1]);
    }
}

static void
test_gain_report (void)
{
    g_autoptr (DpKey) key = make_key (21);
    g_autoptr (GBytes) message = make_message (64, 3);
    g_autoptr (DpMark) mark = embed (host, key, message, "social", 44);
    g_autoptr (DpReading) reading = read_after (dp_mark_get_image (mark), "gain:0.7", key);
    g_assert_true (g_str_has_prefix (dp_reading_get_correction (reading), "gain "));
    g_assert_cmpfloat_with_epsilon (
        g_ascii_strtod (dp_reading_get_correction (reading) + strlen ("gain "), NULL), 0.7, 0.015);
}

/* The mark stands 1 dB less noise than its margin promises, and not 2.5 dB more. */
static void
test_margin_report (void)
{
    g_autoptr (DpKey) key = make_key (22);
    g_autoptr (GBytes) message = make_message (600, 4);
    g_autoptr (DpMark) mark = embed (host, key, message, "noise:3", 0);
    double edge = 3 * pow (10, dp_mark_get_margin_db (mark) / 20);
    g_autofree char *mild = g_strdup_printf ("noise:%.2f", edge * pow (10, -1.0 / 20));
    g_autofree char *harsh = g_strdup_printf ("noise:%.2f", edge * pow (10, 2.5 / 20));
    g_autoptr (DpReading) reading = read_after (dp_mark_get_image (mark), mild, key);
    g_assert_nonnull (dp_reading_get_message (reading));
    g_assert_cmpfloat_with_epsilon (dp_reading_get_margin_db (reading), 1, 1);
    assert_reads (dp_mark_get_image (mark), harsh, key, NULL);
}

/* A mark that spends less than a demand for mozjpeg would still stands it. */
static void
test_room_goes_to_mozjpeg (void)
{
    g_autoptr (DpKey) key = make_key (25);
    g_autoptr (GBytes) message = make_message (700, 7);
    g_autoptr (DpMark) mark = embed (host, key, message, "jpeg", 0);
    g_autoptr (DpMark) demanded = embed (host, key, message, "jpeg,mozjpeg:75", 0);
    g_assert_cmpstr (dp_mark_get_survives (mark), ==, "jpeg");
    g_assert_cmpfloat (dp_mark_get_psnr_db (mark), >, dp_mark_get_psnr_db (demanded) + 0.5);
    assert_reads (dp_mark_get_image (mark), "mozjpeg:75", key, message);
}

static void
test_failed_chains_are_added (void)
{
    g_autoptr (DpKey) key = make_key (26);
    g_autoptr (GBytes) message = make_message (700, 8);
    g_autoptr (DpMark) mark = embed (host, key, message, "jpeg", 0);
    g_autoptr (DpEmbedOptions) options = make_options (NULL, 0);
    g_autoptr (DpCanvas) canvas = dp_canvas_new (host, key, options, NULL);
    DpProof proof = {.image = (DpImage *) dp_mark_get_image (mark), .mse = 1};
    DpRequest request;
    g_assert_true (dp_request_init (&request, canvas, options, NULL, NULL));

    g_autofree char *longer = dp_grid_add_failed_chains (&request, "jpeg,jpeg:20", &proof, NULL);
    g_assert_cmpstr (longer, ==, "jpeg,jpeg:20,mozjpeg:20");
    g_assert_null (dp_grid_add_failed_chains (&request, "jpeg", &proof, NULL));
    g_assert_null (dp_grid_add_failed_chains (&request, "crop:0.9+jpeg:20", &proof, NULL));
    proof.mse = request.most_mse;
    g_assert_null (dp_grid_add_failed_chains (&request, "jpeg:20", &proof, NULL));
}

static void
test_blank (gconstpointer level)
{
    g_autoptr (DpImage) blank = make_blank (640, 480, GPOINTER_TO_UINT (level));
    g_autoptr (DpKey) key = make_key (23);
    g_autoptr (GBytes) message = make_message (64, 5);
    g_autoptr (DpMark) mark = embed (blank, key, message, "social", 0);
    g_assert_cmpstr (dp_mark_get_layout (mark), ==, "scaled");
    assert_reads (dp_mark_get_image (mark), "resize:0.6:bicubic+jpeg:70", key, message);
}

/* It is wider than a WebP file can be. */
static void
test_panorama (void)
{
    g_autoptr (DpImage) strip = make_host (17000, 48, 2);
    g_autoptr (DpKey) key = make_key (24);
    g_autoptr (GBytes) message = make_message (64, 6);
    g_autoptr (DpMark) mark = embed (strip, key, message, "webp:75", 0);
    assert_reads (dp_mark_get_image (mark), "webp:80", key, message);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    host = make_host (509, 341, 1);
    for (gsize i = 0; i < G_N_ELEMENTS (rows); i++) {
        g_autofree char *path = g_strconcat ("/survive/", rows[i].name, NULL);
        g_test_add_data_func (path, &rows[i], test_row);
    }
    g_test_add_data_func ("/survive/orientations/native", "jpeg:75", test_orientations);
    g_test_add_data_func ("/survive/orientations/scaled", "social", test_orientations);
    g_test_add_func ("/survive/report/gain", test_gain_report);
    g_test_add_func ("/survive/report/margin", test_margin_report);
    g_test_add_func ("/survive/mozjpeg/room", test_room_goes_to_mozjpeg);
    g_test_add_func ("/survive/mozjpeg/failed-chains", test_failed_chains_are_added);
    g_test_add_data_func ("/survive/blank/black", GUINT_TO_POINTER (0), test_blank);
    g_test_add_data_func ("/survive/blank/grey", GUINT_TO_POINTER (128), test_blank);
    g_test_add_data_func ("/survive/blank/white", GUINT_TO_POINTER (255), test_blank);
    g_test_add_func ("/survive/panorama", test_panorama);
    int status = g_test_run ();
    dp_image_free (host);
    return status;
}
