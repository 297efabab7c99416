/* Marks made from the text of dirtypaper-format-tiled(5), with none of the layout's own code. */
#include "extract/scene.h"

#include "code/family.h"
#include "dsp/transform.h"
#include "extract/tiled/decoder.h"
#include "mark/envelope.h"
#include "mark/key.h"

#include <math.h>

#define REACH 120
#define SIDE_PER_RADIUS 3.1
#define TILES_ACROSS 2.6
#define LUMA_SHARE 2.4F

typedef struct {
    guint index;
    guint capacity;
    DpFamily family;
    int n_pilots, n_waves;
} Class;

static const Class classes[] = {
    {0, 8, DP_FAMILY_TCQ_QUARTER, 48, 304},
    {1, 16, DP_FAMILY_TCQ_QUARTER, 48, 432},
    {2, 32, DP_FAMILY_TCQ_HALF, 48, 368},
    {3, 40, DP_FAMILY_TCQ_HALF, 48, 432},
    {4, 64, DP_FAMILY_TCQ_HALF, 48, 624},
    {5, 128, DP_FAMILY_TCQ_HALF, 48, 1136},
    {6, 256, DP_FAMILY_TCQ_HALF, 48, 2160},
    {7, 32, DP_FAMILY_TCQ_HALF, 48, 368},
    {8, 384, DP_FAMILY_TCQ_FIVE_EIGHTHS, 128, 2637},
    {9, 512, DP_FAMILY_TCQ_FIVE_EIGHTHS, 128, 3456},
    {10, 768, DP_FAMILY_TCQ_FIVE_EIGHTHS, 192, 5159},
    {11, 1024, DP_FAMILY_TCQ_FIVE_EIGHTHS, 192, 6797},
    {12, 1536, DP_FAMILY_TCQ_FIVE_EIGHTHS, 256, 10138},
    {13, 2048, DP_FAMILY_TCQ_FIVE_EIGHTHS, 256, 13415},
};

typedef struct {
    int x, y;
} Wave;

static Wave *
list_ring (int count)
{
    Wave *ring = g_new0 (Wave, count);
    int found = 0;
    for (int square = 3 * count / 8; found < count; square++)
        for (int y = 0; y < REACH; y++) {
            int x = (int) sqrt (MAX (square - y * y, 0));
            if (x * x + y * y != square)
                continue;
            if (x > 0 && y > 0 && found < count)
                ring[found++] = (Wave){-x, y};
            if (found < count)
                ring[found++] = (Wave){x, y};
        }
    return ring;
}

/* Draws the pilots and the dither from @stream. The host is blank. */
static float *
make_values (const Class *class, const DpKey *key, GBytes *message, DpStream *stream)
{
    gsize size = class->capacity + 8;
    g_autoptr (DpCode) code = dp_family_code (class->family, 8 * size);
    const DpCodeInfo *info = dp_code_info (code);
    g_assert_cmpint (class->n_waves, ==, class->n_pilots + (info->n + 1) / 2);

    float *values = g_new0 (float, 2 * class->n_waves), *samples = values + 2 * class->n_pilots;
    for (int i = 0; i < 2 * class->n_pilots; i++)
        values[i] = (dp_stream_below (stream, 2) ? -5 : 5) * info->period / 64;
    g_autofree float *dither = g_new (float, info->n);
    for (gsize i = 0; i < info->n; i++)
        dither[i] = dp_stream_uniform (stream) * info->period;

    g_autofree guint8 *bits = dp_envelope_seal (key, message, size);
    dp_code_quantize (code, bits, dither, NULL, samples);
    for (gsize i = 0; i < info->n; i++)
        samples[i] -= dither[i];
    return values;
}

/* Adds a cos (theta) - b sin (theta), where theta grows by @across and @down with each sample. */
static void
add_wave (DpPlane *luma, float a, float b, double across, double down)
{
    g_autofree float *cosines = g_new (float, luma->width), *sines = g_new (float, luma->width);
    for (int x = 0; x < luma->width; x++) {
        cosines[x] = (float) cos (across * x);
        sines[x] = (float) sin (across * x);
    }
    for (int y = 0; y < luma->height; y++) {
        float c = (float) cos (down * y), s = (float) sin (down * y), *row = dp_plane_row (luma, y);
#pragma omp simd
        for (int x = 0; x < luma->width; x++)
            row[x] += (a * c - b * s) * cosines[x] - (a * s + b * c) * sines[x];
    }
}

/* Adding the waves of a long class one by one would be slow, so its tiles lie upright on a whole
 * number of pixels, and one transform draws them. */
static DpPlane *
draw_upright (const Wave *waves, const float *values, int count, int side, float gain)
{
    g_autoptr (DpTransform) tile = dp_transform_new (side, side);
    dp_transform_clear (tile);
    for (int i = 0; i < count; i++)
        dp_transform_set (tile, waves[i].x, waves[i].y,
                          gain / 2 * (values[2 * i] + I * values[2 * i + 1]));
    dp_transform_inverse (tile);
    DpPlane *luma = dp_plane_new (side * 9 / 5, side * 9 / 5);
    for (int y = 0; y < luma->height; y++)
        for (int x = 0; x < luma->width; x++)
            dp_plane_row (luma, y)[x] = 128 + dp_plane_row (tile->plane, y % side)[x % side];
    return luma;
}

/* Adds some noise to the pilots, and more to the samples than any code can stand. */
static void
garble (const Class *class, float *values, DpStream *stream)
{
    for (int i = 0; i < 2 * class->n_waves; i++)
        values[i] += (i < 2 * class->n_pilots ? 0.8F : 2.6F) * (dp_stream_uniform (stream) - 0.5F);
}

/* Draws the mark about a mid-grey, on tiles of @ratio times the usual side. */
static DpPlane *
draw_mark (const Class *class, const DpKey *key, GBytes *message, int ratio, gboolean is_garbled)
{
    g_auto (DpStream) pose, stream;
    dp_key_stream (key, "tiled pose", 0, &pose);
    double angle = (10 + 70 * dp_stream_uniform (&pose)) * G_PI / 180;

    int count = class->n_waves;
    g_autofree Wave *ring = list_ring (count);
    g_autofree guint32 *order = g_new (guint32, count);
    for (int i = 0; i < count; i++)
        order[i] = i;
    dp_key_stream (key, "tiled pattern", class->index, &stream);
    dp_stream_shuffle (&stream, order, count);
    g_autofree float *values = make_values (class, key, message, &stream);
    if (is_garbled)
        garble (class, values, &stream);

    double side = SIDE_PER_RADIUS * hypot (ring[count - 1].x, ring[count - 1].y);
    float gain = 5 / sqrtf ((float) count);
    g_autofree Wave *waves = g_new (Wave, count);
    for (int i = 0; i < count; i++)
        waves[i] = ring[order[i]];
    if (class->index > 7)
        return draw_upright (waves, values, count, (int) side, gain);

    double c = 2 * G_PI * cos (angle) / (ratio * side), s = 2 * G_PI * sin (angle) / (ratio * side);
    DpPlane *luma = dp_plane_new ((int) (TILES_ACROSS * side), (int) (TILES_ACROSS * side));
    add_wave (luma, 128, 0, 0, 0);
    for (int i = 0; i < count; i++) {
        Wave wave = waves[i];
        add_wave (luma, gain * values[2 * i], gain * values[2 * i + 1], wave.x * c - wave.y * s,
                  wave.x * s + wave.y * c);
    }
    return luma;
}

static void
test_class (gconstpointer data)
{
    const Class *class = data;
    g_autoptr (DpKey) key = make_key (class->index);
    g_autoptr (GBytes) message = make_message (class->capacity, 1);
    g_autoptr (DpImage) image = take_picture (draw_mark (class, key, message, 1, FALSE));
    g_autoptr (DpReading) reading = dp_extract (image, key, NULL, NULL);

    if (class->index == 7) {
        g_assert_null (dp_reading_get_message (reading));
        g_assert_cmpuint (dp_reading_get_format (reading), ==, 3);
        return;
    }
    g_assert_nonnull (dp_reading_get_message (reading));
    g_assert_true (g_bytes_equal (dp_reading_get_message (reading), message));
    g_assert_cmpuint (dp_reading_get_format (reading), ==, class->index > 7 ? 2 : 1);
    g_assert_cmpstr (dp_reading_get_layout (reading), ==, "tiled");
    /* These tiles start in a corner, and the writer starts its own in the middle. */
    if (class->index < 7)
        g_assert_cmpstr (dp_reading_get_correction (reading), ==, "cropped or moved");
}

/* Gives the picture of this @luma, whose Cb is a share of @tiles. */
static DpImage *
join_colour (const DpPlane *luma, const DpPlane *tiles, float cb_share)
{
    g_autofree guint8 *pixels = g_malloc (3 * dp_plane_area (luma));
    for (gsize i = 0; i < dp_plane_area (luma); i++) {
        float y = luma->data[i], cb = cb_share * (tiles->data[i] - 128);
        pixels[3 * i] = (guint8) lroundf (y);
        pixels[3 * i + 1] = (guint8) lroundf (y - 0.344136F * cb);
        pixels[3 * i + 2] = (guint8) lroundf (y + 1.772F * cb);
    }
    return dp_image_new_from_pixels (pixels, luma->width, luma->height, 3, 3 * (gsize) luma->width,
                                     NULL);
}

/* Only the colour can give the message, and only then is the format 2. */
static void
test_colour_of_class (gconstpointer data)
{
    const Class *class = data;
    g_autoptr (DpKey) key = make_key (class->index);
    g_autoptr (GBytes) message = make_message (class->capacity, 1);
    g_autoptr (DpPlane) luma = draw_mark (class, key, message, 1, TRUE);
    g_autoptr (DpPlane) tiles = draw_mark (class, key, message, 2, FALSE);
    g_autoptr (DpImage) image = join_colour (luma, tiles, 1);
    g_autoptr (DpReading) reading = dp_extract (image, key, NULL, NULL);

    g_assert_nonnull (dp_reading_get_message (reading));
    g_assert_true (g_bytes_equal (dp_reading_get_message (reading), message));
    g_assert_cmpuint (dp_reading_get_format (reading), ==, 2);
}

/* The luma is drowned in noise, so that its pilots are found and its code is not decoded. A
 * @stale message spoils the colour. */
static DpImage *
draw_in_colour (const DpKey *key, GBytes *message, float cb_share, GBytes *stale)
{
    g_autoptr (DpPlane) luma = draw_mark (&classes[3], key, message, 1, FALSE);
    g_autoptr (DpPlane) tiles = draw_mark (&classes[3], key, message, 2, FALSE);
    g_autoptr (DpPlane) spoiling = stale ? draw_mark (&classes[3], key, stale, 2, FALSE) : NULL;
    for (gsize i = 0; spoiling && i < dp_plane_area (tiles); i++)
        tiles->data[i] += spoiling->data[i] - 128;
    DpStream noise;
    dp_stream_init_public (&noise, 1, "test", 0);
    for (gsize i = 0; i < dp_plane_area (luma); i++)
        luma->data[i] =
            128 + LUMA_SHARE * (luma->data[i] - 128) + 100 * (dp_stream_uniform (&noise) - 0.5F);
    return join_colour (luma, tiles, cb_share);
}

static void
test_colour (void)
{
    g_autoptr (DpKey) key = make_key (2);
    g_autoptr (GBytes) message = make_message (40, 1);
    g_autoptr (DpImage) grey = draw_in_colour (key, message, 0, NULL);
    assert_reads (grey, "none", key, NULL);

    g_autoptr (DpImage) image = draw_in_colour (key, message, 0.5F, NULL);
    const char *chains[] = {"none", "mirror", "rotate:90", "invert", "crop:0.9"};
    for (gsize i = 0; i < G_N_ELEMENTS (chains); i++) {
        g_autoptr (DpReading) reading = read_after (image, chains[i], key);
        g_assert_nonnull (dp_reading_get_message (reading));
        g_assert_true (g_bytes_equal (dp_reading_get_message (reading), message));
        g_assert_cmpuint (dp_reading_get_format (reading), ==, 2);
    }
}

/* Decodes drowned tiles once, on their true lattice. They are grey unless there is a @stale
 * message. The caller clears the search. */
static DpSearch
fail_to_decode (GBytes *stale, guint n_failed_lists)
{
    g_autoptr (DpKey) key = make_key (2);
    g_autoptr (GBytes) message = make_message (40, 1);
    g_autoptr (DpImage) image = draw_in_colour (key, message, stale ? 0.2F : 0, stale);
    g_autoptr (DpPlanes) planes = dp_planes_new (image);
    g_autoptr (DpTilePattern) pattern = dp_tile_pattern_new (key, 3);
    const DpPlane *luma = dp_planes_luma (planes);
    DpTileMap map = dp_tile_map_square (luma->width, luma->height, SIDE_PER_RADIUS * pattern->outer,
                                        dp_tile_pose (key).angle);
    DpSearch search = {.key = key, .n_failed_lists = n_failed_lists};
    DpTileSource source = {image, dp_planes_area (planes), NULL, NULL};
    g_assert_null (dp_tile_decode (&search, pattern, &source, luma, &map));
    return search;
}

/* Each decoder tries three units: the plain one on two folds, and the list on the better. */
static void
test_attempts (void)
{
    g_autoptr (GBytes) stale = make_message (40, 2);
    g_auto (DpSearch) plain = fail_to_decode (NULL, DP_MAX_FAILED_LISTS);
    g_assert_cmpuint (plain.n_envelopes, ==, 6);
    g_auto (DpSearch) grey = fail_to_decode (NULL, 0);
    g_assert_cmpuint (grey.n_failed_lists, ==, 3);
    g_auto (DpSearch) with_and_without_colour = fail_to_decode (stale, 0);
    g_assert_cmpuint (with_and_without_colour.n_failed_lists, ==, 6);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    for (gsize i = 0; i < G_N_ELEMENTS (classes); i++) {
        g_autofree char *path = g_strdup_printf ("/tiled/format/class-%zu", i);
        g_test_add_data_func (path, &classes[i], test_class);
    }
    for (gsize i = 0; i < 7; i++) {
        g_autofree char *path = g_strdup_printf ("/tiled/format/colour-of-class-%zu", i);
        g_test_add_data_func (path, &classes[i], test_colour_of_class);
    }
    g_test_add_func ("/tiled/format/colour", test_colour);
    g_test_add_func ("/tiled/decoder/attempts", test_attempts);
    return g_test_run ();
}
