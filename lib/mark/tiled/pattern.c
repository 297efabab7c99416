#include "mark/tiled/pattern.h"

#include "mark/envelope.h"

#include <math.h>
#include <sodium.h>

/* The ring's squared inner radius, in 32nds of its number of waves: 0.6 of the outer radius. */
#define INNER_32NDS 12
/* Of each part of a pilot, as a share of the code's period. */
#define PILOT_AMPLITUDE 0.078125F

const DpTileClass dp_tile_classes[DP_TILE_N_CLASSES] = {
    {0, DP_MARK_VERSION, 8, DP_FAMILY_TCQ_QUARTER, 48},
    {1, DP_MARK_VERSION, 16, DP_FAMILY_TCQ_QUARTER, 48},
    {2, DP_MARK_VERSION, 32, DP_FAMILY_TCQ_HALF, 48},
    {3, DP_MARK_VERSION, 40, DP_FAMILY_TCQ_HALF, 48},
    {4, DP_MARK_VERSION, 64, DP_FAMILY_TCQ_HALF, 48},
    {5, DP_MARK_VERSION, 128, DP_FAMILY_TCQ_HALF, 48},
    {6, DP_MARK_VERSION, DP_TILE_MOST_SHORT_BYTES, DP_FAMILY_TCQ_HALF, 48},
    {8, DP_LONG_TILE_VERSION, 384, DP_FAMILY_TCQ_FIVE_EIGHTHS, 128},
    {9, DP_LONG_TILE_VERSION, 512, DP_FAMILY_TCQ_FIVE_EIGHTHS, 128},
    {10, DP_LONG_TILE_VERSION, 768, DP_FAMILY_TCQ_FIVE_EIGHTHS, 192},
    {11, DP_LONG_TILE_VERSION, 1024, DP_FAMILY_TCQ_FIVE_EIGHTHS, 192},
    {12, DP_LONG_TILE_VERSION, 1536, DP_FAMILY_TCQ_FIVE_EIGHTHS, 256},
    {13, DP_LONG_TILE_VERSION, DP_TILE_MOST_BYTES, DP_FAMILY_TCQ_FIVE_EIGHTHS, 256},
    {7, DP_NEWEST_VERSION + 1, 32, DP_FAMILY_TCQ_HALF, 48},
};

/* Describes the class's code in @info, and gives the number of its waves. */
static int
count_waves (const DpTileClass *class, DpCodeInfo *info)
{
    dp_family_info (class->family, 8 * ((gsize) class->capacity + DP_ENVELOPE_OVERHEAD), info);
    return class->n_pilots + (int) (info->n + 1) / 2;
}

double
dp_tile_class_outer (const DpTileClass *class)
{
    DpCodeInfo info;
    return sqrt (count_waves (class, &info) * (INNER_32NDS / 32.0 + 2 / G_PI));
}

static int
squared_radius (const DpWave *wave)
{
    return wave->x * wave->x + wave->y * wave->y;
}

static int
compare_waves (gconstpointer first, gconstpointer second)
{
    const DpWave *a = first, *b = second;
    if (squared_radius (a) != squared_radius (b))
        return squared_radius (a) - squared_radius (b);
    return a->y != b->y ? a->y - b->y : a->x - b->x;
}

/* At least @count waves of the half plane, from the ring's inner edge outwards. */
static GArray *
list_ring (int count)
{
    GArray *ring = g_array_new (FALSE, FALSE, sizeof (DpWave));
    int least = count * INNER_32NDS / 32, most = least + count * 3 / 4;
    int reach = (int) sqrt (most) + 1;
    for (int y = 0; y <= reach; y++)
        for (int x = y ? -reach : 1; x <= reach; x++) {
            DpWave wave = {x, y};
            if (squared_radius (&wave) >= least && squared_radius (&wave) <= most)
                g_array_append_val (ring, wave);
        }
    g_array_sort (ring, compare_waves);
    return ring;
}

static void
place_waves (DpTilePattern *pattern, DpStream *stream)
{
    int count = pattern->n_waves;
    g_autoptr (GArray) ring = list_ring (count);
    g_autofree guint32 *order = g_new (guint32, count);
    for (int i = 0; i < count; i++)
        order[i] = i;
    dp_stream_shuffle (stream, order, count);

    pattern->waves = g_new (DpWave, count);
    for (int i = 0; i < count; i++)
        pattern->waves[i] = g_array_index (ring, DpWave, order[i]);
    pattern->inner = sqrt (squared_radius (&g_array_index (ring, DpWave, 0)));
    pattern->outer = sqrt (squared_radius (&g_array_index (ring, DpWave, count - 1)));
}

DpTilePattern *
dp_tile_pattern_new (const DpKey *key, guint class_index)
{
    DpTilePattern *pattern = g_new0 (DpTilePattern, 1);
    const DpTileClass *class = pattern->class = &dp_tile_classes[class_index];
    pattern->n_waves = count_waves (class, &pattern->code);

    g_auto (DpStream) stream;
    dp_key_stream (key, "tiled pattern", class->number, &stream);
    place_waves (pattern, &stream);
    float amplitude = PILOT_AMPLITUDE * pattern->code.period;
    pattern->pilots = g_new (float, dp_tile_n_pilot_values (pattern));
    for (int i = 0; i < dp_tile_n_pilot_values (pattern); i++)
        pattern->pilots[i] = dp_stream_below (&stream, 2) ? -amplitude : amplitude;
    pattern->dither = g_new (float, pattern->code.n);
    for (gsize i = 0; i < pattern->code.n; i++)
        pattern->dither[i] = dp_stream_uniform (&stream) * pattern->code.period;
    return pattern;
}

void
dp_tile_pattern_free (DpTilePattern *pattern)
{
    if (!pattern)
        return;
    sodium_memzero (pattern->dither, pattern->code.n * sizeof *pattern->dither);
    sodium_memzero (pattern->waves, pattern->n_waves * sizeof *pattern->waves);
    sodium_memzero (pattern->pilots, dp_tile_n_pilot_values (pattern) * sizeof *pattern->pilots);
    g_free (pattern->pilots);
    g_free (pattern->dither);
    g_free (pattern->waves);
    sodium_memzero (pattern, sizeof *pattern);
    g_free (pattern);
}

DpTilePose
dp_tile_pose (const DpKey *key)
{
    g_auto (DpStream) stream;
    dp_key_stream (key, "tiled pose", 0, &stream);
    double degrees = 10 + 70 * dp_stream_uniform (&stream);
    return (DpTilePose){degrees * G_PI / 180, 0.98 + 0.04 * dp_stream_uniform (&stream)};
}
