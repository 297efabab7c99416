#include "extract/tiled/lattice.h"

#include "dsp/clones.h"
#include "dsp/fourier.h"
#include "dsp/warp.h"

#include <math.h>

/* The transform's size over the plane's. Lags of up to half of it are used. */
#define PADDING 1.4
/* The power is divided by its mean over cells of this many bins a side, and then capped, so
 * that a few strong lines, as of a fence or of JPEG's blocks, do not outweigh the mark's many. */
#define WHITENING_CELL 12
#define MOST_POWER 8.0F

/* The scan sums the lattice points within this many sides, for sides this many samples apart. */
#define SCAN_REACH 2.3
#define SCAN_STEP 0.4F
#define LEAST_SCAN_SCORE 2.5
#define MOST_CANDIDATES 192
#define FEWEST_CANDIDATES 4U
/* Each round of climbing reaches this much further, and moves its farthest points this far. */
#define REACH_GROWTH 1.7
#define CLIMB_STEP 0.7
/* Along a known angle: the reach, and how far its farthest points move from side to side. */
#define ALONG_REACH 6.0
#define ALONG_STEP 1.2
#define PEAK_RADIUS 4

struct DpAutocorrelation {
    int width, height;    /* of the detail */
    DpPlane *lags;        /* lag 0 is in the middle; noise has the variance of the overlap */
    float most_x, most_y; /* of the lags that were measured, with the peaks around them */
};

typedef struct {
    double complex a, b; /* the lags of one tile along u and along v */
    double score;
} Lattice;

/* Replaces the bins by their whitened power, less the mean, with signs that centre lag 0. */
DP_CLONED static void
whiten (DpTransform *transform, const DpPassband *band)
{
    int columns = transform->columns, rows = transform->plane->height;
    float *bins = (float *) transform->bins;
    g_autoptr (DpPlane) power = dp_plane_new (columns, rows);
#pragma omp simd
    for (gsize i = 0; i < (gsize) columns * rows; i++)
        power->data[i] = bins[2 * i] * bins[2 * i] + bins[2 * i + 1] * bins[2 * i + 1];
    g_autoptr (DpPlane) cells = dp_plane_resize (power, columns / WHITENING_CELL + 1,
                                                 rows / WHITENING_CELL + 1, DP_FILTER_BILINEAR);
    g_autoptr (DpPlane) usual = dp_plane_resize (cells, columns, rows, DP_FILTER_BILINEAR);

    float inner = band->inner, outer = band->outer, step = 1.0F / transform->plane->width;
    float cap = MOST_POWER;
    for (int row = 0; row < rows; row++, bins += 2 * columns) {
        float y = dp_transform_row_frequency (transform, row);
        const float *here = dp_plane_row (power, row), *around = dp_plane_row (usual, row);
#pragma omp simd
        for (int i = 0; i < columns; i++) {
            float x = i * step, ratio = here[i] / (around[i] + 1e-6F);
            float gain = dp_passband_gain (inner, outer, sqrtf (x * x + y * y));
            bins[2 * i] = (float) (1 - 2 * ((i + row) & 1)) * gain * (MIN (ratio, cap) - 1);
            bins[2 * i + 1] = 0;
        }
    }
}

/* The share of the plane that a lag leaves on itself. */
static inline float
overlap (const DpAutocorrelation *autocorrelation, float x, float y)
{
    return (1 - fabsf (x) * (1.0F / autocorrelation->width)) *
           (1 - fabsf (y) * (1.0F / autocorrelation->height));
}

static void
normalise (DpAutocorrelation *autocorrelation)
{
    DpPlane *lags = autocorrelation->lags;
    double squares = 1e-9, overlaps = 0;
    for (int y = 1; y < autocorrelation->height / 2; y += 3)
        for (int x = -autocorrelation->width / 2; x < autocorrelation->width / 2; x += 3) {
            float value = dp_plane_row (lags, lags->height / 2 + y)[lags->width / 2 + x];
            squares += value * value;
            overlaps += overlap (autocorrelation, x, y);
        }
    dp_plane_scale (lags, (float) sqrt (overlaps / squares));
}

DpAutocorrelation *
dp_autocorrelation_new (const DpPlane *detail, const DpPassband *band)
{
    g_autoptr (DpTransform) transform =
        dp_transform_new (dp_fourier_size ((int) (PADDING * detail->width)),
                          dp_fourier_size ((int) (PADDING * detail->height)));
    for (int y = 0; y < detail->height; y++)
        memcpy (dp_plane_row (transform->plane, y), dp_plane_row (detail, y),
                detail->width * sizeof (float));
    dp_transform_forward (transform);
    whiten (transform, band);
    dp_transform_inverse (transform);

    DpAutocorrelation *autocorrelation = g_new (DpAutocorrelation, 1);
    DpPlane *lags = g_steal_pointer (&transform->plane);
    *autocorrelation = (DpAutocorrelation){
        detail->width, detail->height, lags, MIN (lags->width / 2, detail->width) - PEAK_RADIUS - 1,
        MIN (lags->height / 2, detail->height) - PEAK_RADIUS - 1};
    normalise (autocorrelation);
    lags->data[0] = 0; /* what the scan reads for a lag that was not measured */
    return autocorrelation;
}

void
dp_autocorrelation_free (DpAutocorrelation *autocorrelation)
{
    if (autocorrelation)
        dp_plane_free (autocorrelation->lags);
    g_free (autocorrelation);
}

static inline gboolean
is_measured (const DpAutocorrelation *autocorrelation, float x, float y)
{
    return (fabsf (x) < autocorrelation->most_x) & (fabsf (y) < autocorrelation->most_y);
}

static inline float *
lag_origin (const DpAutocorrelation *autocorrelation)
{
    return dp_plane_row (autocorrelation->lags, autocorrelation->lags->height / 2) +
           autocorrelation->lags->width / 2;
}

/* Scores the points within @reach sides, taking one of each opposite pair. */
static double
score (const DpAutocorrelation *autocorrelation, double complex a, double complex b, double reach)
{
    const DpPlane *lags = autocorrelation->lags;
    float sum = 0, variance = 1e-3F;
    for (int j = 0; j <= reach; j++) {
        int last = (int) sqrt (reach * reach - j * j);
        for (int i = j ? -last : 1; i <= last; i++) {
            float x = i * creal (a) + j * creal (b), y = i * cimag (a) + j * cimag (b);
            if (is_measured (autocorrelation, x, y)) {
                sum += dp_plane_interpolate (lags, x + 0.5F * lags->width, y + 0.5F * lags->height);
                variance += overlap (autocorrelation, x, y);
            }
        }
    }
    return sum / sqrtf (variance);
}

/* The reach that takes in every lag that counts. */
static double
full_reach (const DpAutocorrelation *autocorrelation, const Lattice *lattice)
{
    double reach =
        PADDING / 2 * MAX (autocorrelation->width, autocorrelation->height) / cabs (lattice->a);
    return CLAMP (reach, SCAN_REACH, 24);
}

/* One parabolic step in each of size, angle and, if @stretched, the two shears. */
static void
climb (const DpAutocorrelation *autocorrelation, Lattice *lattice, double reach, gboolean stretched)
{
    reach = MIN (reach, full_reach (autocorrelation, lattice));
    lattice->score = score (autocorrelation, lattice->a, lattice->b, reach);
    for (int way = 0; way < (stretched ? 4 : 2); way++) {
        double complex step = (way % 2 ? I : 1) * CLIMB_STEP / (reach * cabs (lattice->a));
        double complex da = step * (way < 2 ? lattice->a : conj (lattice->a));
        double complex db = step * (way < 2 ? lattice->b : conj (lattice->b));
        double ahead = score (autocorrelation, lattice->a + da, lattice->b + db, reach);
        double behind = score (autocorrelation, lattice->a - da, lattice->b - db, reach);
        double bend = MAX (2 * lattice->score - ahead - behind, 1e-6);
        double move = CLAMP ((ahead - behind) / (2 * bend), -1, 1);
        lattice->a += move * da;
        lattice->b += move * db;
        lattice->score = score (autocorrelation, lattice->a, lattice->b, reach);
    }
}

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
        int measured = is_measured (&local, lag_x, lag_y);
        row.offsets[column] =
            measured * ((int) (lag_y + middle_y) * stride + (int) (lag_x + middle_x));
        row.variances[column] += measured * overlap (&local, lag_x, lag_y);
    }
    for (int column = row.first; column < row.end; column++)
        row.sums[column] += autocorrelation->lags->data[row.offsets[column]];
}

/* Scores every side in a quarter of a ring, coarsely. */
static DpPlane *
scan (const DpAutocorrelation *autocorrelation, double shortest, double longest)
{
    int size = (int) (longest / SCAN_STEP) + 1, reach = (int) SCAN_REACH;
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
                if (i * i + j * j <= SCAN_REACH * SCAN_REACH)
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
    double a = ((const Lattice *) first)->score, b = ((const Lattice *) second)->score;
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
    GArray *lattices = g_array_new (FALSE, FALSE, sizeof (Lattice));
    for (int y = 0; y < scores->height; y++)
        for (int x = 0; x < scores->width; x++)
            if (dp_plane_row (scores, y)[x] > LEAST_SCAN_SCORE && is_peak (scores, x, y)) {
                double complex side = (x + I * y) * SCAN_STEP;
                Lattice lattice = {side, I * side, dp_plane_row (scores, y)[x]};
                g_array_append_val (lattices, lattice);
            }
    keep_best (lattices, MOST_CANDIDATES);
    return lattices;
}

static void
strike_out (DpAutocorrelation *autocorrelation, const Lattice *lattice)
{
    int reach = (int) full_reach (autocorrelation, lattice);
    for (int j = -reach; j <= reach; j++)
        for (int i = -reach; i <= reach; i++) {
            double complex lag = i * lattice->a + j * lattice->b;
            if (!is_measured (autocorrelation, creal (lag), cimag (lag)))
                continue;
            float *peak = lag_origin (autocorrelation) +
                          lround (cimag (lag)) * autocorrelation->lags->width +
                          lround (creal (lag));
            for (int y = -PEAK_RADIUS; y <= PEAK_RADIUS; y++)
                memset (peak + y * autocorrelation->lags->width - PEAK_RADIUS, 0,
                        (2 * PEAK_RADIUS + 1) * sizeof *peak);
        }
}

/* Inverts the matrix whose columns are @first and @second: lags of tiles, to tiles of lags. */
static void
invert (double complex *first, double complex *second)
{
    double complex a = *first, b = *second;
    double determinant = cimag (conj (a) * b);
    *first = (cimag (b) - I * cimag (a)) / determinant;
    *second = (I * creal (a) - creal (b)) / determinant;
}

static void
set_map (const DpAutocorrelation *autocorrelation, Lattice lattice, DpTileMap *map)
{
    invert (&lattice.a, &lattice.b);
    map->across = lattice.a * autocorrelation->width;
    map->down = lattice.b * autocorrelation->height;
}

double
dp_lattice_take_best (DpAutocorrelation *autocorrelation, double shortest, double longest,
                      DpTileMap *map)
{
    g_autoptr (GArray) lattices = list_candidates (autocorrelation, shortest, longest);
    if (!lattices->len)
        return 0;

    double reach = SCAN_REACH, farthest = full_reach (autocorrelation, &(Lattice){.a = shortest});
    for (guint count = MOST_CANDIDATES; reach < REACH_GROWTH * farthest;) {
        for (guint i = 0; i < lattices->len; i++)
            climb (autocorrelation, &g_array_index (lattices, Lattice, i), reach, FALSE);
        count = MAX (count / 2, FEWEST_CANDIDATES);
        keep_best (lattices, count);
        reach *= REACH_GROWTH;
    }
    Lattice *best = &g_array_index (lattices, Lattice, 0);
    climb (autocorrelation, best, farthest, FALSE);
    map->centre = 0;
    set_map (autocorrelation, *best, map);
    strike_out (autocorrelation, best);
    return best->score;
}

double
dp_lattice_find_at (const DpAutocorrelation *autocorrelation, double angle, double shortest,
                    double longest, DpTileMap *map)
{
    Lattice best = {.a = shortest, .b = I * shortest};
    for (int mirror = -1; mirror <= 1; mirror += 2) {
        double complex way = cexp (I * mirror * angle);
        for (double side = shortest; side < longest;) {
            Lattice lattice = {side * way, I * side * way, 0};
            double reach = MIN (full_reach (autocorrelation, &lattice), ALONG_REACH);
            lattice.score = score (autocorrelation, lattice.a, lattice.b, reach);
            if (lattice.score > best.score)
                best = lattice;
            side += ALONG_STEP / reach;
        }
    }
    map->centre = 0;
    set_map (autocorrelation, best, map);
    return dp_lattice_refine (autocorrelation, FALSE, map);
}

double
dp_lattice_refine (const DpAutocorrelation *autocorrelation, gboolean stretched, DpTileMap *map)
{
    Lattice lattice = {map->across / autocorrelation->width, map->down / autocorrelation->height,
                       0};
    invert (&lattice.a, &lattice.b);
    double farthest = full_reach (autocorrelation, &lattice);
    for (int round = stretched ? -2 : 0; round < 2; round++)
        climb (autocorrelation, &lattice, MAX (farthest * pow (REACH_GROWTH, round), SCAN_REACH),
               stretched);
    set_map (autocorrelation, lattice, map);
    return lattice.score;
}
