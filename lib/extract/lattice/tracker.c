/* This is Lucas and Kanade's method, with the sum of a tile's neighbours as its template. Near
 * tiles are lined up first, since an error of the geometry grows with the distance. */
#include "extract/lattice/tracker.h"

#include "dsp/linear.h"
#include "extract/lattice/tiling.h"

#include <math.h>

/* A match falls by half this share when a block is one sample out of line, in the searched band. */
#define CURVATURE 1.0
/* A step moves neighbours against each other by at most this many samples, as a root mean square.
 */
#define LONGEST_STEP 0.7
/* A step of a parameter of about this size is damped by half. Bends are also drawn towards 0. */
#define TILT_SPREAD 0.05
#define BEND_SPREAD 0.01
/* True tiles score higher as farther ones are taken in, and a pattern of edges lower. A lock is
 * given up if its score falls below this share of its first. */
#define LEAST_SHARE_KEPT 0.85
/* The region can grow by this many tiles in a round. */
#define GROWTH 2.0

static const struct {
    double reach;
    double least_score; /* below which the tiles are given up */
    gboolean fits_region;
} rounds[] = {
    {1.5, 4.8, FALSE}, {1.5, 5.3, FALSE},         {2.3, 5.9, FALSE},
    {2.3, 6.7, TRUE},  {2.3, 8.3, TRUE},          {3.7, 8.8, TRUE},
    {3.7, 9.2, FALSE}, {DP_ANY_REACH, 9.5, TRUE}, {DP_ANY_REACH, 9.5, FALSE},
};

/* Gives how far each block moves with each parameter, in samples, as pairs of floats. They are
 * weighted by the block's size, and 0 outside the region. */
static float *
weigh_moves (const DpTiling *tiling, const DpGeometry *geometry, int n)
{
    const double nudge = 1e-6;
    gsize n_blocks = tiling->n_tiles * DP_BLOCKS_PER_TILE;
    float complex *moves = g_new0 (float complex, n_blocks *n);
    DpGeometry nudged[DP_N_PARAMETERS];
    for (int k = 0; k < n; k++) {
        nudged[k] = *geometry;
        dp_geometry_nudge (&nudged[k], k, nudge);
    }
    for (gsize i = 0; i < n_blocks; i++) {
        const DpBlock *block = &tiling->blocks[i];
        if (!block->is_inside || block->size == 0)
            continue;
        double complex place = dp_geometry_place (geometry, block->point);
        for (int k = 0; k < n; k++)
            moves[i * n + k] =
                (float complex) ((dp_geometry_place (&nudged[k], block->point) - place) *
                                 (block->size * tiling->side / nudge));
    }
    return (float *) moves;
}

/* Fills the normal equations of a step. With them, a step s moves the pairs of blocks against each
 * other by s' rows s, as a sum of squares that is weighted by their expected matches. */
static void
gather (const DpTiling *tiling, const DpGeometry *geometry, double reach, int n, double *rows)
{
    g_autofree float *own = weigh_moves (tiling, geometry, n);
    g_autofree float *around =
        dp_tiling_sum_neighbours (tiling, reach, own, (gsize) 2 * n * DP_BLOCKS_PER_TILE);
    for (gsize i = 0; i < tiling->n_tiles * DP_BLOCKS_PER_TILE; i++) {
        const DpBlock *block = &tiling->blocks[i];
        const float complex *moves = (float complex *) own + i * n;
        const float complex *others = (float complex *) around + i * n;
        if (!block->is_inside || block->size == 0)
            continue;
        double share = block->expected / ((double) block->size * block->size);
        for (int a = 0; a < n; a++) {
            double *row = rows + a * (n + 1);
            double complex relative = share * moves[a] - others[a];
            for (int b = 0; b < n; b++)
                row[b] += dp_inner (relative, moves[b]);
            row[n] += dp_inner (block->pull, moves[a]) / block->size;
        }
    }
}

/* Takes one Gauss-Newton step, after a comparison that had @score. */
static void
step (const DpTiling *tiling, double reach, double score, int n, DpGeometry *geometry)
{
    double rows[DP_N_PARAMETERS * (DP_N_PARAMETERS + 1)] = {0}, solved[G_N_ELEMENTS (rows)];
    double expected = 1e-20, squares = 0;
    gather (tiling, geometry, reach, n, rows);
    for (gsize i = 0; i < tiling->n_tiles * DP_BLOCKS_PER_TILE; i++)
        expected += tiling->blocks[i].is_inside ? tiling->blocks[i].expected : 0;

    /* The log-likelihood of a step is about -(score^2 CURVATURE / expected) s' rows s. */
    double prior = expected / (2 * score * score * CURVATURE);
    memcpy (solved, rows, sizeof rows);
    for (int k = 0; k < n; k++) {
        double *row = solved + k * (n + 1);
        double spread = k < 2 * DP_TILT ? 1 : k < DP_N_FLAT_PARAMETERS ? TILT_SPREAD : BEND_SPREAD;
        double complex term = k < DP_N_FLAT_PARAMETERS ? 0 : geometry->terms[k / 2];
        row[k] += prior / (spread * spread);
        row[n] = row[n] / (CURVATURE * dp_tiling_strength (tiling)) -
                 prior / (spread * spread) * (k % 2 ? cimag (term) : creal (term));
    }
    dp_solve_normal (solved, n);

    for (int a = 0; a < n; a++)
        for (int b = 0; b < n; b++)
            squares += solved[a * (n + 1) + n] * rows[a * (n + 1) + b] * solved[b * (n + 1) + n];
    double length = sqrt (2 * fabs (squares) / expected);
    for (int k = 0; k < n && isfinite (length); k++)
        dp_geometry_nudge (geometry, k,
                           solved[k * (n + 1) + n] * LONGEST_STEP / MAX (length, LONGEST_STEP));
}

DpLock *
dp_lock_new (const DpPlane *white, const DpGeometry *geometry, const DpRegion *region,
             double first_reach, int n_parameters)
{
    DpLock lock = {*geometry, *region, 0, NULL};
    int side = dp_tiling_choose_side (white, geometry, dp_region_middle (region));
    double first_score = 0;
    for (gsize i = 0; i < G_N_ELEMENTS (rounds); i++) {
        double reach = MAX (rounds[i].reach, first_reach);
        g_auto (DpTiling) tiling;
        dp_tiling_init (&tiling, white, &lock.geometry, side, &lock.region,
                        rounds[i].fits_region ? GROWTH : 0);
        lock.score = dp_tiling_compare_neighbours (&tiling, reach);
        first_score = i == 0 ? lock.score : first_score;
        if (!(lock.score >= MAX (rounds[i].least_score, LEAST_SHARE_KEPT * first_score)))
            return NULL;
        step (&tiling, reach, lock.score, n_parameters, &lock.geometry);
        if (rounds[i].fits_region)
            dp_tiling_fit_region (&tiling, &lock.region);
        if (i + 1 == G_N_ELEMENTS (rounds))
            lock.stack = dp_tiling_stack (&tiling);
    }
    return g_memdup2 (&lock, sizeof lock);
}

void
dp_lock_free (DpLock *lock)
{
    if (lock)
        dp_plane_free (lock->stack);
    g_free (lock);
}
