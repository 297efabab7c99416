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

/* What is known, as it lay when it was marked. */
typedef struct {
    const float *origin;
    gssize x_step, y_step;
    int width, height;
} Upright;

typedef struct {
    DpFrame frame;
    DpOrientation orientation;
    int left, top; /* the pixels that the upright picture has lost there */
    float score;
} Guess;

typedef struct {
    float cosines[DP_BLOCK][DP_BLOCK]; /* for each frequency, at each pixel */
} Basis;

static Upright
turn_upright (const DpCutout *cutout, DpOrientation orientation)
{
    const DpArea *known = &cutout->known;
    gboolean flip_x = orientation & DP_FLIP_X, flip_y = orientation & DP_FLIP_Y;
    const float *origin =
        dp_plane_row (cutout->luma, known->top + (flip_y ? known->height - 1 : 0)) + known->left +
        (flip_x ? known->width - 1 : 0);
    DpWalk walk = dp_orientation_walk (orientation, cutout->luma->width, cutout->luma->height);
    return orientation & DP_TRANSPOSE
               ? (Upright){origin, walk.x_step, walk.y_step, known->height, known->width}
               : (Upright){origin, walk.x_step, walk.y_step, known->width, known->height};
}

/* Adds one site to @sums, which has a row for each start down and a lane for each start across.
 * Start 0 lies DP_BLOCK - 1 pixels before the block's own. */
DP_INLINE void
add_site (const Upright *picture, const Basis *basis, const DpFrame *frame, DpSite site, float sign,
          DpLanes *sums)
{
    int block = (int) (site / 64), place = dp_block_order[site % 64];
    int left = DP_BLOCK * (block % frame->columns - 1) + 1;
    int top = DP_BLOCK * (block / frame->columns - 1) + 1;
    const float *across = basis->cosines[place % DP_BLOCK];
    const float *down = basis->cosines[place / DP_BLOCK];
    gssize columns[PATCH];
    float patch[PATCH][PATCH];
    DpLanes rows[PATCH];

    for (int x = 0; x < PATCH; x++)
        columns[x] = CLAMP (left + x, 0, picture->width - 1) * picture->x_step;
    for (int y = 0; y < PATCH; y++) {
        const float *row =
            picture->origin + CLAMP (top + y, 0, picture->height - 1) * picture->y_step;
#pragma GCC unroll 15
        for (int x = 0; x < PATCH; x++)
            patch[y][x] = row[columns[x]];
    }
    for (int y = 0; y < PATCH; y++) {
        DpLanes sum = {0};
#pragma GCC unroll 8
        for (int x = 0; x < DP_BLOCK; x++)
            sum += across[x] * *(const DpLanes *) &patch[y][x];
        rows[y] = sum;
    }
    for (int start = 0; start < DP_BLOCK; start++) {
        DpLanes sum = {0};
#pragma GCC unroll 8
        for (int y = 0; y < DP_BLOCK; y++)
            sum += down[y] * rows[start + y];
        sums[start] += sign * sum;
    }
}

DP_CLONED static void
sum_pilots (const Upright *picture, const Basis *basis, const DpProjection *header, DpLanes *pilots)
{
    for (gsize i = 0; i < header->n_sites; i++) {
        gsize sample = header->slots[i] / 2;
        if (sample < DP_HEADER_PART)
            add_site (picture, basis, &header->frame, header->sites[i],
                      header->slots[i] & 1 ? -1 : 1, pilots + sample * DP_BLOCK);
    }
}

static void
try_starts (const Upright *picture, const Basis *basis, const DpKey *key, Guess guess, Guess *best)
{
    if (dp_header_count_sites (&guess.frame) == 0)
        return;
    g_autoptr (DpProjection) header = dp_header_projection (&guess.frame, key);
    g_autoptr (DpPlane) plane = dp_plane_new (DP_N_LANES * DP_BLOCK, DP_HEADER_PART);
    DpLanes *pilots = (DpLanes *) plane->data;
    DpPeriodogram periodogram;
    dp_periodogram_init (&periodogram, header, NULL, DP_MOST_STEPS_PER_RMS);
    sum_pilots (picture, basis, header, pilots);

    for (int start = 0; start < DP_BLOCK; start++) {
        DpPeak peak = dp_periodogram_peak (&periodogram, pilots + start, DP_BLOCK);
        if (peak.score > best->score)
            *best = (Guess){guess.frame, guess.orientation, DP_BLOCK - 1 - peak.lane,
                            DP_BLOCK - 1 - start, peak.score};
    }
}

/* Gives the guess's blocks as the picture is stored. */
static DpArea
locate_blocks (const Guess *guess, const DpArea *known)
{
    DpArea area = {-guess->left, -guess->top, DP_BLOCK * guess->frame.columns,
                   DP_BLOCK * guess->frame.rows};
    if (guess->orientation & DP_TRANSPOSE)
        area = (DpArea){area.top, area.left, area.height, area.width};
    if (guess->orientation & DP_FLIP_X)
        area.left = known->width - area.left - area.width;
    if (guess->orientation & DP_FLIP_Y)
        area.top = known->height - area.top - area.height;
    return (DpArea){known->left + area.left, known->top + area.top, area.width, area.height};
}

gboolean
dp_native_read_shifted (DpGridReader *reader, const DpCutout *cutout, gboolean shaved,
                        DpWindow *window)
{
    Basis basis;
    for (int u = 0; u < DP_BLOCK; u++)
        for (int x = 0; x < DP_BLOCK; x++)
            basis.cosines[u][x] =
                (float) (sqrt ((u ? 2.0 : 1.0) / DP_BLOCK) * cos (G_PI * u * (x + 0.5) / DP_BLOCK));

    Guess best = {0};
    for (DpOrientation orientation = 0; orientation < DP_N_ORIENTATIONS; orientation++) {
        Upright picture = turn_upright (cutout, orientation);
        int most = !shaved ? 0 : orientation ? MOST_LOST_IF_TURNED : MOST_LOST;
        for (int rows = 0; rows <= most; rows++)
            for (int columns = 0; columns <= most; columns++) {
                DpFrame frame = dp_frame_native (picture.width + DP_BLOCK * columns,
                                                 picture.height + DP_BLOCK * rows);
                try_starts (&picture, &basis, reader->search->key,
                            (Guess){frame, .orientation = orientation}, &best);
            }
    }
    if (best.score < LEAST_SCORE)
        return FALSE;

    DpArea area = locate_blocks (&best, &cutout->known);
    g_autoptr (DpPlane) luma = dp_cutout_copy (cutout, &area);
    *window = dp_window_of_area (&area);
    return dp_grid_read_view (reader, &best.frame, (DpView){luma, best.orientation});
}
