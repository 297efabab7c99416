/* A native header's sites depend on how many blocks the marked picture had, and their values on
 * where the first block starts. For each count, all 64 starts are tried at once. */
#include "extract/grid/native-edges.h"

#include "dsp/clones.h"
#include "extract/grid/periodogram.h"
#include "extract/grid/sync.h"

#include <math.h>

/* The blocks that an axis may have lost, if the picture is upright and if it is not. */
#define MOST_LOST 2
#define MOST_LOST_IF_TURNED 1

/* Chance gives the best of all guesses a score of about 4.5. */
#define LEAST_SCORE 5.2

/* The pixels, along one axis, of a block at each of its starts. */
#define PATCH (2 * DP_BLOCK - 1)

typedef struct {
    DpFrame frame;
    DpOrientation orientation;
    DpArea blocks; /* as the picture is stored, from the corner of what is known */
    float score;
} Guess;

typedef struct {
    const DpCutout *cutout;
    const DpKey *key;
    float cosines[DP_BLOCK][DP_BLOCK]; /* for each frequency, at each pixel */
    Guess best;
} Hunt;

/* Gives the guess whose blocks start as far left and up as they may. The corner that the mark
 * counts from has lost up to DP_BLOCK - 1 pixels either way. */
static Guess
make_guess (const DpArea *known, DpOrientation orientation, int lost_columns, int lost_rows)
{
    int width = DP_BLOCK * (known->width / DP_BLOCK + lost_columns);
    int height = DP_BLOCK * (known->height / DP_BLOCK + lost_rows);
    DpArea blocks = {orientation & DP_FLIP_X ? known->width - width : 1 - DP_BLOCK,
                     orientation & DP_FLIP_Y ? known->height - height : 1 - DP_BLOCK, width,
                     height};
    DpFrame frame = orientation & DP_TRANSPOSE ? dp_frame_native (height, width)
                                               : dp_frame_native (width, height);
    return (Guess){frame, orientation, blocks, 0};
}

/* Gives the patch that has this corner, and its @stride. It is copied to @spare if it reaches past
 * what is known. */
DP_INLINE const float *
find_patch (const DpCutout *cutout, int left, int top, float *spare, gsize *stride)
{
    const DpArea *known = &cutout->known;
    *stride = cutout->luma->width;
    const float *corner = dp_plane_row (cutout->luma, known->top) + known->left;
    if (left >= 0 && top >= 0 && left + PATCH <= known->width && top + PATCH <= known->height)
        return corner + top * *stride + left;
    for (int y = 0; y < PATCH; y++)
        for (int x = 0; x < PATCH; x++)
            spare[y * PATCH + x] = corner[CLAMP (top + y, 0, known->height - 1) * *stride +
                                          CLAMP (left + x, 0, known->width - 1)];
    *stride = PATCH;
    return spare;
}

/* Adds one site to @sums, which has a row for each start down and a lane for each start across. */
DP_INLINE void
add_site (const Hunt *hunt, const Guess *guess, DpSite site, guint negate, DpLanes *sums)
{
    int block = (int) (site / 64), place = dp_block_order[site % 64], flips = guess->orientation;
    int along[] = {block % guess->frame.columns, block / guess->frame.columns};
    int frequencies[] = {place % DP_BLOCK, place / DP_BLOCK}, swap = flips / DP_TRANSPOSE;
    int x = DP_BLOCK * along[swap], y = DP_BLOCK * along[!swap];
    int u = frequencies[swap], v = frequencies[!swap];
    float sign = ((u & flips) ^ (v & flips >> 1) ^ negate) & 1 ? -1 : 1, spare[PATCH * PATCH];
    const DpArea *blocks = &guess->blocks;
    gsize stride;
    const float *patch = find_patch (
        hunt->cutout, blocks->left + (flips & DP_FLIP_X ? blocks->width - DP_BLOCK - x : x),
        blocks->top + (flips & DP_FLIP_Y ? blocks->height - DP_BLOCK - y : y), spare, &stride);

    DpLanes rows[PATCH];
    for (int row = 0; row < PATCH; row++, patch += stride) {
        DpLanes sum = {0};
#pragma GCC unroll 8
        for (int i = 0; i < DP_BLOCK; i++)
            sum += hunt->cosines[u][i] * *(const DpLanes *) (patch + i);
        rows[row] = sum;
    }
    for (int start = 0; start < DP_BLOCK; start++) {
        DpLanes sum = {0};
#pragma GCC unroll 8
        for (int i = 0; i < DP_BLOCK; i++)
            sum += hunt->cosines[v][i] * rows[start + i];
        sums[start] += sign * sum;
    }
}

DP_CLONED static void
sum_pilots (const Hunt *hunt, const Guess *guess, const DpProjection *header, DpLanes *pilots)
{
    for (gsize i = 0; i < header->n_sites; i++) {
        gsize sample = header->slots[i] / 2;
        if (sample < DP_HEADER_PART)
            add_site (hunt, guess, header->sites[i], header->slots[i], pilots + sample * DP_BLOCK);
    }
}

static void
try_starts (Hunt *hunt, Guess guess)
{
    if (dp_header_count_sites (&guess.frame) == 0)
        return;
    g_autoptr (DpProjection) header = dp_header_projection (&guess.frame, hunt->key);
    g_autoptr (DpPlane) plane = dp_plane_new (DP_N_LANES * DP_BLOCK, DP_HEADER_PART);
    DpLanes *pilots = (DpLanes *) plane->data;
    DpPeriodogram periodogram;
    dp_periodogram_init (&periodogram, header, NULL, DP_MOST_STEPS_PER_RMS);
    sum_pilots (hunt, &guess, header, pilots);

    for (int start = 0; start < DP_BLOCK; start++) {
        DpPeak peak = dp_periodogram_peak (&periodogram, pilots + start, DP_BLOCK);
        if (peak.score > hunt->best.score) {
            hunt->best = guess;
            hunt->best.blocks.left += peak.lane;
            hunt->best.blocks.top += start;
            hunt->best.score = peak.score;
        }
    }
}

gboolean
dp_native_read_shifted (DpGridReader *reader, const DpCutout *cutout, gboolean shaved,
                        DpWindow *window)
{
    Hunt hunt = {cutout, .key = reader->search->key};
    for (int u = 0; u < DP_BLOCK; u++)
        for (int x = 0; x < DP_BLOCK; x++)
            hunt.cosines[u][x] =
                (float) (sqrt ((u ? 2.0 : 1.0) / DP_BLOCK) * cos (G_PI * u * (x + 0.5) / DP_BLOCK));

    for (DpOrientation orientation = 0; orientation < DP_N_ORIENTATIONS; orientation++) {
        int most = !shaved ? 0 : orientation ? MOST_LOST_IF_TURNED : MOST_LOST;
        for (int rows = 0; rows <= most; rows++)
            for (int columns = 0; columns <= most; columns++)
                try_starts (&hunt, make_guess (&cutout->known, orientation, columns, rows));
    }
    if (hunt.best.score < LEAST_SCORE)
        return FALSE;

    DpArea area = hunt.best.blocks;
    area.left += cutout->known.left;
    area.top += cutout->known.top;
    g_autoptr (DpPlane) luma = dp_cutout_copy (cutout, &area);
    *window = dp_window_of_area (&area);
    return dp_grid_read_view (reader, &hunt.best.frame, (DpView){luma, hunt.best.orientation});
}
