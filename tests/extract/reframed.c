/* Native and scaled marks whose picture has been framed, shaved, or turned as a JPEG. */
#include "extract/scene.h"
#include "image/support.h"

#include "embed/grid/draft.h"
#include "extract/grid/borders.h"
#include "extract/grid/reframed.h"
#include "mark/envelope.h"

/* JPEG's units of 16 pixels leave 10 columns and 4 rows over. */
#define WIDTH 330
#define HEIGHT 244
#define MESSAGE_BYTES 32

typedef struct {
    const char *layout;
    /* These are made on first use. */
    DpKey *key;
    GBytes *message;
    DpPlane *luma;
} Marked;

static Marked scaled = {.layout = "scaled"};
static Marked native = {.layout = "native"};

static DpPlane *
mark_scaled (const DpImage *host, const Marked *marked)
{
    g_autoptr (DpMark) mark = embed (host, marked->key, marked->message, "resize:0.5+jpeg:60", 40);
    return dp_image_luma (dp_mark_get_image (mark));
}

/* No chain makes the planner sure to choose the native layout, so the plan is given. */
static DpPlane *
mark_native (const DpImage *host, const Marked *marked)
{
    DpHeader header = {DP_MARK_VERSION, DP_FAMILY_TCQ_QUARTER,
                       dp_class_of_size (MESSAGE_BYTES + DP_ENVELOPE_OVERHEAD), .band = 1,
                       .ratio = 3};
    DpGridPlan plan = {dp_frame_native (WIDTH, HEIGHT), header, .header_alpha = 1,
                       .body_alpha = 0.6};
    DpPlane *luma = dp_image_luma (host);
    DpGridDraft *draft = dp_grid_draft_new (&plan, marked->key, marked->message, luma);
    dp_grid_draft_quantize (draft, dp_number_of_step (40));
    dp_projection_add (draft->header, draft->change, luma, DP_UPRIGHT);
    dp_projection_add (draft->body->projection, draft->change + DP_HEADER_SAMPLES, luma,
                       DP_UPRIGHT);
    dp_grid_draft_free (draft);
    return luma;
}

/* Also leaves the marked picture in a JPEG that is named after the layout. */
static const Marked *
get_marked (gconstpointer data)
{
    Marked *marked = data == &scaled ? &scaled : &native;
    if (marked->luma)
        return marked;
    g_autoptr (DpImage) host = make_host (WIDTH, HEIGHT, 1);
    marked->key = make_key (1);
    marked->message = make_message (MESSAGE_BYTES, 1);
    marked->luma = (marked == &scaled ? mark_scaled : mark_native) (host, marked);
    g_autoptr (DpImage) image = take_picture (dp_plane_copy (marked->luma));
    save (image, DP_FORMAT_PNG, "marked.png");
    shell ("convert marked.png -type TrueColor ppm:- | cjpeg -quality 92 -sample 2x2 >%s.jpg",
           marked->layout);
    return marked;
}

/* The plain search must fail, and the other must give a correction that starts with @words. */
static DpArea
assert_found (const Marked *marked, const DpImage *image, const char *words)
{
    g_autoptr (DpPlanes) planes = dp_planes_new (image);
    g_auto (DpSearch) search = {planes, marked->key, .n_threads = 1};
    g_assert_false (dp_grid_search (&search));
    g_assert_true (dp_grid_search_reframed (&search));
    g_assert_true (g_bytes_equal (search.finding.message, marked->message));
    g_assert_cmpstr (search.finding.layout_name, ==, marked->layout);
    g_autofree char *start = g_strndup (search.finding.correction, strlen (words));
    g_assert_cmpstr (start, ==, words);
    return ((const DpGridLocation *) search.finding.location)->reframed;
}

/* Takes @luma. */
static DpArea
assert_found_after (const Marked *marked, DpPlane *luma, const char *chain, const char *words)
{
    g_autoptr (DpImage) picture = take_picture (luma);
    g_autoptr (DpImage) image = dp_attack (picture, chain, 1, NULL);
    return assert_found (marked, image, words);
}

static void
fill (DpPlane *plane, DpArea area, float level)
{
    for (int y = area.top; y < area.top + area.height; y++)
        for (int x = area.left; x < area.left + area.width; x++)
            dp_plane_row (plane, y)[x] = level;
}

static DpPlane *
put (const DpPlane *picture, DpPlane *page, int left, int top)
{
    dp_area_paste (&(DpArea){left, top, picture->width, picture->height}, picture, page);
    return page;
}

static void
test_letterbox (gconstpointer data)
{
    const Marked *marked = get_marked (data);
    assert_found_after (marked, put (marked->luma, dp_plane_new (WIDTH, 330), 0, 43), "jpeg:90",
                        "framed (330x244+0+43)");
    assert_found_after (marked, put (marked->luma, dp_plane_new (400, HEIGHT), 35, 0), "rotate:90",
                        "framed (244x330+0+35), turned by 90 degrees");
}

/* The page has words, a title bar, and a larger photo with no mark. */
static void
test_screenshot (gconstpointer data)
{
    const Marked *marked = get_marked (data);
    g_autoptr (DpPlane) other = make_photo (340, 300, 2);
    DpPlane *page = make_page (800, 460, 1);
    fill (page, (DpArea){0, 0, 800, 30}, 60);
    fill (page, (DpArea){10, 70, 780, 330}, 255);
    put (marked->luma, put (other, page, 25, 85), 421, 103);
    DpArea area = assert_found_after (marked, page, "none", "framed (330x244+421+103)");
    g_assert_cmpmem (&area, sizeof area, (&(DpArea){421, 103, WIDTH, HEIGHT}), sizeof area);
}

/* The picture reaches from 37.5 to 285 across, and from 22.5 to 205.5 down. */
static void
test_between_pixels (void)
{
    const Marked *marked = get_marked (&scaled);
    DpPlane *page = dp_plane_new (440, 320);
    fill (page, (DpArea){0, 0, 440, 320}, 245);
    DpArea area = assert_found_after (marked, put (marked->luma, page, 50, 30),
                                      "resize:0.75+jpeg:90", "framed (24");
    g_assert_cmpfloat_with_epsilon (area.left, 37.5, 0.6);
    g_assert_cmpfloat_with_epsilon (area.top, 22.5, 0.6);
}

/* The picture is as black as the bars along its whole right side. */
static void
test_hidden_border (void)
{
    g_autoptr (DpPlane) photo = make_photo (200, 150, 1);
    fill (photo, (DpArea){180, 0, 20, 150}, 0);
    g_autoptr (DpPlane) box = put (photo, dp_plane_new (300, 150), 50, 0);
    g_autoptr (GArray) borders = dp_borders_find (box, 3);
    guint n_right = 0;
    for (guint i = 0; i < borders->len; i++) {
        const DpBorder *border = &g_array_index (borders, DpBorder, i);
        n_right += border->is_clear &&
                   memcmp (&border->area, &(DpArea){50, 0, 200, 150}, sizeof (DpArea)) == 0;
    }
    g_assert_cmpuint (n_right, ==, 1);
}

/* A native mark knows nothing of the pixels past its last whole block. */
static void
test_shaved (gconstpointer data)
{
    const Marked *marked = get_marked (data);
    DpArea area = {3, 2, WIDTH - 6, HEIGHT - 3};
    assert_found_after (marked, dp_area_cut (&area, marked->luma), "jpeg:90",
                        marked == &scaled ? "shaved (left 3 top 2 right 3 bottom 1)"
                                          : "shaved (left 3 top 2 right 1 bottom 0)");
    assert_found_after (marked, dp_area_cut (&area, marked->luma), "rotate:270",
                        marked == &scaled
                            ? "shaved (left 2 top 3 right 1 bottom 3), turned by 270 degrees"
                            : "shaved (left 2 top 1 right 0 bottom 3), turned by 270 degrees");
}

static void
assert_turn_found (const Marked *marked, const char *options, const char *words)
{
    shell ("jpegtran %s %s.jpg >turned.jpg", options, marked->layout);
    g_autoptr (DpImage) image = load ("turned.jpg");
    assert_found (marked, image, words);
}

static void
test_jpeg_turn (gconstpointer data)
{
    const Marked *marked = get_marked (data);
    assert_turn_found (marked, "-rotate 90",
                       "edge blocks moved (4 columns and 0 rows), turned by 90 degrees");
    assert_turn_found (marked, "-rotate 180",
                       "edge blocks moved (10 columns and 4 rows), turned by 180 degrees");
    assert_turn_found (marked, "-rotate 270 -trim",
                       marked == &scaled
                           ? "shaved (left 0 top 10 right 0 bottom 0), turned by 270 degrees"
                           : "shaved (left 0 top 8 right 0 bottom 0), turned by 270 degrees");
}

static void
test_public_reader (void)
{
    const Marked *marked = get_marked (&scaled);
    g_autoptr (DpImage) image = take_picture (put (marked->luma, dp_plane_new (360, 280), 9, 20));
    g_autoptr (DpReading) reading = dp_extract (image, marked->key, NULL, NULL);
    g_assert_true (g_bytes_equal (dp_reading_get_message (reading), marked->message));
    assert_mentions (dp_reading_get_correction (reading), "framed (330x244+9+20)");
    g_assert_cmpfloat (dp_reading_get_margin_db (reading), <=, DP_MAX_MARGIN_DB);
}

/* Takes @luma. */
static void
assert_nothing_found (DpPlane *luma, const DpKey *key)
{
    g_autoptr (DpImage) image = take_picture (luma);
    g_autoptr (DpPlanes) planes = dp_planes_new (image);
    g_auto (DpSearch) search = {planes, key, .n_threads = 1};
    g_assert_false (dp_grid_search_reframed (&search));
    g_assert_no_error (search.error);
    g_assert_cmpuint (search.finding.version, ==, 0);
    g_assert_cmpuint (search.n_envelopes, ==, 0);
}

static void
test_no_mark (void)
{
    static const int shapes[][2] = {{1, 1}, {63, 500}, {64, 64}, {65, 3000}, {3000, 67}, {97, 131}};
    g_autoptr (DpKey) key = make_key (2);
    assert_nothing_found (put (get_marked (&scaled)->luma, dp_plane_new (360, 280), 9, 20), key);
    for (gsize i = 0; i < G_N_ELEMENTS (shapes); i++) {
        int width = shapes[i][0], height = shapes[i][1];
        g_autoptr (DpPlane) photo = make_photo (width, height, 1);
        assert_nothing_found (put (photo, dp_plane_new (width + 20, height), 9, 0), key);
        assert_nothing_found (dp_plane_new (width, height), key);
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_data_func ("/reframed/letterbox/scaled", &scaled, test_letterbox);
    g_test_add_data_func ("/reframed/screenshot/scaled", &scaled, test_screenshot);
    g_test_add_data_func ("/reframed/shaved/scaled", &scaled, test_shaved);
    g_test_add_data_func ("/reframed/jpeg-turn/scaled", &scaled, test_jpeg_turn);
    g_test_add_data_func ("/reframed/letterbox/native", &native, test_letterbox);
    g_test_add_data_func ("/reframed/screenshot/native", &native, test_screenshot);
    g_test_add_data_func ("/reframed/shaved/native", &native, test_shaved);
    g_test_add_data_func ("/reframed/jpeg-turn/native", &native, test_jpeg_turn);
    g_test_add_func ("/reframed/between-pixels", test_between_pixels);
    g_test_add_func ("/reframed/hidden-border", test_hidden_border);
    g_test_add_func ("/reframed/public-reader", test_public_reader);
    g_test_add_func ("/reframed/no-mark", test_no_mark);
    return run_in_scratch ();
}
