#include "extract/lattice/square.h"

#include "dsp/clones.h"
#include "extract/lattice/oblique.h"

#include <math.h>

/* The scan tries sides this many samples apart. */
#define SCAN_STEP 0.4F
#define LEAST_SCAN_SCORE 2.5
#define MOST_CANDIDATES 192
#define FEWEST_CANDIDATES 4U
/* Along a known angle: the reach, and how far its farthest points move from side to side. */
#define ALONG_REACH 6.0
#define ALONG_STEP 1.2
/* Large tiles are looked for at the first number of peaks if they are square, since lines of text
 * make high ones too. Stretched ones cost more, and have sides of up to the last ratio. */
#define SQUARE_PEAKS 20
#define STRETCHED_PEAKS 6
#define LARGE_RATIO 1.4
#define LEAST_LARGE_SCORE 5.0
/* A stretched lattice may fit so few points by chance, so it must do this much better. */
#define WORTHY_STRETCH 1.2

/* One row of the scan: the sides (x, y) for the columns from @first up to @end. */
typedef struct {
    float y;
    int first, end;
    float *sums, *variances;
    int *offsets; /* scratch */
} ScanRow;

/* Adds the lattice point (i, j) to the row's scores. */
DP_CLONED static void
scan_point (const DpAutocorrelation *autocorrelation, int i, int j, ScanRow row)
{
    const DpAutocorrelation local = *autocorrelation;
    int stride = autocorrelation->lags->width;
    float middle_x = 0.5F * stride + 0.5F, middle_y = 0.5F * autocorrelation->lags->height + 0.5F;
#pragma omp simd
    for (int column = row.first; column < row.end; column++) {
        float x = column * SCAN_STEP, lag_x = i * x - j * row.y, lag_y = i * row.y + j * x;
        int measured = dp_lag_is_measured (&local, lag_x, lag_y);
        row.offsets[column] =
            measured * ((int) (lag_y + middle_y) * stride + (int) (lag_x + middle_x));
        row.variances[column] += measured * dp_lag_overlap (&local, lag_x, lag_y);
    }
    for (int column = row.first; column < row.end; column++)
        row.sums[column] += autocorrelation->lags->data[row.offsets[column]];
}

/* Scores every side in a quarter of a ring, coarsely. */
static DpPlane *
scan (const DpAutocorrelation *autocorrelation, double shortest, double longest)
{
    int size = (int) (longest / SCAN_STEP) + 1, reach = (int) DP_NEAR_REACH;
    DpPlane *scores = dp_plane_new (size, size);
    g_autofree float *variances = g_new (float, size);
    g_autofree int *offsets = g_new (int, size);
    for (int index = 0; index < size; index++) {
        float y = index * SCAN_STEP;
        ScanRow row = {
            .y = y,
            .first = (int) (sqrt (MAX (shortest * shortest - y * y, 0)) / SCAN_STEP),
            .end = (int) (sqrt (MAX (longest * longest - y * y, 0)) / SCAN_STEP),
            .sums = dp_plane_row (scores, index),
            .variances = memset (variances, 0, size * sizeof *variances),
            .offsets = offsets,
        };
        for (int j = 0; j <= reach; j++)
            for (int i = j ? -reach : 1; i <= reach; i++)
                if (i * i + j * j <= DP_NEAR_REACH * DP_NEAR_REACH)
                    scan_point (autocorrelation, i, j, row);
#pragma omp simd
        for (int column = row.first; column < row.end; column++)
            row.sums[column] /= sqrtf (variances[column] + 1e-3F);
    }
    return scores;
}

static gboolean
is_peak (const DpPlane *scores, int x, int y)
{
    float here = dp_plane_row (scores, y)[x];
    for (int row = MAX (y - 1, 0); row <= MIN (y + 1, scores->height - 1); row++)
        for (int column = MAX (x - 1, 0); column <= MIN (x + 1, scores->width - 1); column++)
            if (dp_plane_row (scores, row)[column] > here)
                return FALSE;
    return TRUE;
}

static int
compare_scores (gconstpointer first, gconstpointer second)
{
    double a = ((const DpLattice *) first)->score, b = ((const DpLattice *) second)->score;
    return (a < b) - (a > b);
}

static void
keep_best (GArray *lattices, guint count)
{
    g_array_sort (lattices, compare_scores);
    g_array_set_size (lattices, MIN (lattices->len, count));
}

static GArray *
list_candidates (const DpAutocorrelation *autocorrelation, double shortest, double longest)
{
    g_autoptr (DpPlane) scores = scan (autocorrelation, shortest, longest);
    GArray *lattices = g_array_new (FALSE, FALSE, sizeof (DpLattice));
    for (int y = 0; y < scores->height; y++)
        for (int x = 0; x < scores->width; x++)
            if (dp_plane_row (scores, y)[x] > LEAST_SCAN_SCORE && is_peak (scores, x, y)) {
                double complex side = (x + I * y) * SCAN_STEP;
                DpLattice lattice = {side, I * side, .score = dp_plane_row (scores, y)[x]};
                g_array_append_val (lattices, lattice);
            }
    keep_best (lattices, MOST_CANDIDATES);
    return lattices;
}

static void
strike_out (DpAutocorrelation *autocorrelation, const DpLattice *lattice)
{
    int reach = (int) dp_lattice_full_reach (autocorrelation, lattice);
    for (int j = -reach; j <= reach; j++)
        for (int i = -reach; i <= reach; i++) {
            double complex lag = i * lattice->a + j * lattice->b;
            if (!dp_lag_is_measured (autocorrelation, creal (lag), cimag (lag)))
                continue;
            float *peak =
                dp_lag_row (autocorrelation, (int) lround (cimag (lag))) + lround (creal (lag));
            for (int y = -DP_PEAK_RADIUS; y <= DP_PEAK_RADIUS; y++)
                memset (peak + y * autocorrelation->lags->width - DP_PEAK_RADIUS, 0,
                        (2 * DP_PEAK_RADIUS + 1) * sizeof *peak);
        }
}

static void
set_map (const DpAutocorrelation *autocorrelation, DpLattice lattice, DpTileMap *map)
{
    DpAffine tiles = dp_affine_invert (&(DpAffine){lattice.a, lattice.b, 0});
    map->across = tiles.across * autocorrelation->width;
    map->down = tiles.down * autocorrelation->height;
}

double
dp_square_take_best (DpAutocorrelation *autocorrelation, double shortest, double longest,
                     DpTileMap *map)
{
    g_autoptr (GArray) lattices = list_candidates (autocorrelation, shortest, longest);
    if (!lattices->len)
        return 0;

    double reach = DP_NEAR_REACH,
           farthest = dp_lattice_full_reach (autocorrelation, &(DpLattice){.a = shortest});
    for (guint count = MOST_CANDIDATES; reach < DP_REACH_GROWTH * farthest;) {
        for (guint i = 0; i < lattices->len; i++)
            dp_lattice_climb (autocorrelation, &g_array_index (lattices, DpLattice, i), reach,
                              FALSE);
        count = MAX (count / 2, FEWEST_CANDIDATES);
        keep_best (lattices, count);
        reach *= DP_REACH_GROWTH;
    }
    DpLattice *best = &g_array_index (lattices, DpLattice, 0);
    dp_lattice_climb (autocorrelation, best, farthest, FALSE);
    map->centre = 0;
    set_map (autocorrelation, *best, map);
    strike_out (autocorrelation, best);
    return best->score;
}

double
dp_square_find_at (const DpAutocorrelation *autocorrelation, double angle, double shortest,
                   double longest, DpTileMap *map)
{
    DpLattice best = {.a = shortest, .b = I * shortest};
    for (int mirror = -1; mirror <= 1; mirror += 2) {
        double complex way = cexp (I * mirror * angle);
        for (double side = shortest; side < longest;) {
            DpLattice lattice = {side * way, I * side * way, .score = 0};
            double reach = MIN (dp_lattice_full_reach (autocorrelation, &lattice), ALONG_REACH);
            lattice.score = dp_lattice_score (autocorrelation, lattice.a, lattice.b, reach);
            if (lattice.score > best.score)
                best = lattice;
            side += ALONG_STEP / reach;
        }
    }
    map->centre = 0;
    set_map (autocorrelation, best, map);
    return dp_square_refine (autocorrelation, FALSE, map);
}

double
dp_square_find_large (const DpAutocorrelation *autocorrelation, double shortest, double longest,
                      DpTileMap *map)
{
    DpObliqueBounds bounds = {shortest, longest, LARGE_RATIO, SQUARE_PEAKS, LEAST_LARGE_SCORE};
    DpLattice best = dp_oblique_find_square (autocorrelation, &bounds);
    bounds.n_peaks = STRETCHED_PEAKS;
    DpLattice stretched = dp_oblique_find (autocorrelation, &bounds);
    if (stretched.score > WORTHY_STRETCH * best.score)
        best = stretched;
    map->centre = 0;
    if (best.score > 0)
        set_map (autocorrelation, best, map);
    return best.score;
}

double
dp_square_refine (const DpAutocorrelation *autocorrelation, gboolean stretched, DpTileMap *map)
{
    DpAffine lags = dp_affine_invert (
        &(DpAffine){map->across / autocorrelation->width, map->down / autocorrelation->height, 0});
    DpLattice lattice = {lags.across, lags.down, .score = 0};
    double farthest = dp_lattice_full_reach (autocorrelation, &lattice);
    for (int round = stretched ? -2 : 0; round < 2; round++)
        dp_lattice_climb (autocorrelation, &lattice,
                          MAX (farthest * pow (DP_REACH_GROWTH, round), DP_NEAR_REACH), stretched);
    set_map (autocorrelation, lattice, map);
    return lattice.score;
}
