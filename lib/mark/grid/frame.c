#include "mark/grid/frame.h"

#include <math.h>

#define FIRST_RING_LEVEL 40
#define LEVELS_PER_RING 4
#define HEADER_LEVELS 12
/* Below a quarter of the top frequency lie few sites and most of the picture's power. */
#define BODY_LEVELS 16
#define HEADER_RANKS 9

const guint8 dp_block_order[] = {2,  1,  8,  9,  17, 10, 16, 24, 3,  18, 25, 32, 11, 26, 33, 4,
                                 19, 40, 12, 27, 41, 34, 5,  20, 48, 6,  28, 15, 42, 23, 35, 21,
                                 13, 14, 7,  31, 43, 49, 36, 22, 56, 39, 50, 30, 44, 29, 51, 47,
                                 57, 58, 59, 63, 61, 55, 38, 52, 62, 45, 37, 60, 46, 54, 53};

static const int native_band_ranks[] = {5, 9, 13, 18, 24, 33, 46, 63};

DpFrame
dp_frame_native (int width, int height)
{
    return (DpFrame){.columns = width / DP_BLOCK, .rows = height / DP_BLOCK};
}

DpFrame
dp_frame_scaled (int ring, int aspect)
{
    return (DpFrame){.scaled = TRUE, .ring = ring, .aspect = aspect};
}

int
dp_aspect_of (int width, int height)
{
    int aspect = (int) lround (2 * log2 ((double) width / height));
    return CLAMP (aspect, -DP_MAX_ASPECT, DP_MAX_ASPECT);
}

guint
dp_frame_number (const DpFrame *frame)
{
    return frame->scaled ? 32 * (frame->ring + 1) + frame->aspect + DP_MAX_ASPECT : 0;
}

DpBand
dp_frame_header_band (const DpFrame *frame)
{
    int top = FIRST_RING_LEVEL + LEVELS_PER_RING * frame->ring;
    return frame->scaled ? (DpBand){top - HEADER_LEVELS, top} : (DpBand){0, HEADER_RANKS};
}

int
dp_frame_count_bands (const DpFrame *frame)
{
    return frame->scaled ? LEVELS_PER_RING : G_N_ELEMENTS (native_band_ranks);
}

DpBand
dp_frame_band (const DpFrame *frame, int index)
{
    int top = dp_frame_header_band (frame).high + index;
    return frame->scaled ? (DpBand){top - BODY_LEVELS, top} : (DpBand){0, native_band_ranks[index]};
}

/* Returns 2^(quarters / 4), with 1 as 65536. */
static gint64
power (int quarters)
{
    static const gint64 mantissas[] = {4096, 4871, 5793, 6889};
    return mantissas[(quarters + 16) % 4] << (quarters + 16) / 4;
}

/* Counts the u from 0 up that have u^2 * weight below @room. */
static int
count_squares_below (gint64 room, gint64 weight)
{
    if (room <= 0)
        return 0;
    gint64 count = (gint64) sqrt ((double) room / (double) weight) + 2;
    while ((count - 1) * (count - 1) * weight >= room)
        count--;
    return (int) count;
}

/* Counts the sites of row @v that lie below @level. */
static int
row_length (int aspect, int level, gint64 v)
{
    return count_squares_below (power (level) - v * v * power (2 * aspect), power (-2 * aspect));
}

void
dp_level_extent (int aspect, int level, int *columns, int *rows)
{
    *columns = row_length (aspect, level, 0);
    *rows = row_length (-aspect, level, 0);
}

/* Sums row_length over the rows. Planning does this often, so it walks along the level's edge. */
static gsize
count_below (int aspect, int level)
{
    gint64 room = power (level), across = power (-2 * aspect), down = power (2 * aspect);
    gsize count = 0;
    for (gint64 v = 0, length = row_length (aspect, level, 0); v * v * down < room; v++) {
        while ((length - 1) * (length - 1) * across + v * v * down >= room)
            length--;
        count += length;
    }
    return count;
}

gsize
dp_band_count (const DpFrame *frame, DpBand band)
{
    if (!frame->scaled)
        return (gsize) frame->columns * frame->rows * (band.high - band.low);
    return count_below (frame->aspect, band.high) - count_below (frame->aspect, band.low);
}

void
dp_band_locate (const DpFrame *frame, DpBand band, DpSite *places, gsize n)
{
    if (!frame->scaled) {
        guint32 width = band.high - band.low;
        for (gsize i = 0; i < n; i++)
            places[i] = places[i] / width * 64 + places[i] % width + band.low;
        return;
    }
    guint32 passed = 0;
    for (gsize v = 0, i = 0; i < n; v++) {
        guint32 start = row_length (frame->aspect, band.low, (gint64) v);
        guint32 length = row_length (frame->aspect, band.high, (gint64) v) - start;
        for (; i < n && places[i] < passed + length; i++)
            places[i] = v << 16 | (start + places[i] - passed);
        passed += length;
    }
}

void
dp_frame_squares (const DpFrame *frame, const DpSite *sites, gsize n, DpSquares *squares)
{
    float edge = (float) power (dp_frame_header_band (frame).high);
    float across = frame->scaled ? (float) power (-2 * frame->aspect) / edge : 0.1F;
    float down = frame->scaled ? (float) power (2 * frame->aspect) / edge : 0.1F;
    for (gsize i = 0; i < n; i++) {
        guint u = frame->scaled ? sites[i] & 0xffff : dp_block_order[sites[i] % 64] % DP_BLOCK;
        guint v = frame->scaled ? sites[i] >> 16 : dp_block_order[sites[i] % 64] / DP_BLOCK;
        squares[i] = (DpSquares){across * (float) (u * u), down * (float) (v * v)};
    }
}
