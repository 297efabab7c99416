/* There are too many lattices to scan. But one of a lattice's nearest points is usually among the
 * highest peaks, and with that as one side, the other can be scanned for. */
#include "extract/lattice/oblique.h"

#include "dsp/clones.h"

#define LEAST_PEAK 1.8F
/* A peak at the longest lag ranks with one this much lower at the shortest. */
#define LENGTH_DISCOUNT 0.7F
/* The least sum of the three lags that a second side adds. */
#define LEAST_SUM 4.0F
/* A side is at most this share of the size of the plane. */
#define LONGEST_SHARE 0.6
/* The distance of the second side from the line of the first, in lengths of the first. A diagonal
 * of a square is a first side too, and then that is a half. */
#define LEAST_HEIGHT 0.38
/* Lattices that are stretched by up to about this share count as square. */
#define USUAL_STRETCH 0.06

typedef struct {
    int x, y;
    float value;
    float rank; /* the value, discounted for the length */
} Peak;

typedef struct {
    const DpAutocorrelation *autocorrelation;
    DpObliqueBounds bounds;
    DpLattice best;
} Finder;

static gboolean
is_peak (const float *at, int stride)
{
    for (int y = -1; y <= 1; y++)
        for (int x = -1; x <= 1; x++)
            if (at[y * stride + x] > *at)
                return FALSE;
    return TRUE;
}

/* Fills @peaks with the highest, in falling order. */
static void
list_peaks (const Finder *finder, Peak *peaks)
{
    int n_peaks = finder->bounds.n_peaks;
    const DpAutocorrelation *autocorrelation = finder->autocorrelation;
    double longest = finder->bounds.longest, shortest = finder->bounds.shortest;
    for (int i = 0; i < n_peaks; i++)
        peaks[i] = (Peak){0, 0, 0, LEAST_PEAK};
    for (int y = 0; y < MIN (longest, autocorrelation->most_y); y++) {
        const float *row = dp_lag_row (autocorrelation, y);
        int last = (int) MIN (sqrt (longest * longest - y * y), autocorrelation->most_x - 1);
        for (int x = y ? -last : 0; x <= last; x++) {
            if (row[x] <= peaks[n_peaks - 1].rank || x * x + y * y < shortest * shortest)
                continue;
            float rank = row[x] - LENGTH_DISCOUNT * (float) ((x * x + y * y) / (longest * longest));
            if (rank <= peaks[n_peaks - 1].rank || !is_peak (row + x, autocorrelation->lags->width))
                continue;
            int i = n_peaks - 1;
            for (; i > 0 && peaks[i - 1].rank < rank; i--)
                peaks[i] = peaks[i - 1];
            peaks[i] = (Peak){x, y, row[x], rank};
        }
    }
}

/* Gauss's reduction: makes the sides the lattice's two shortest, and a the shorter. */
static void
reduce (DpLattice *lattice)
{
    for (double times = 1; times != 0;) {
        if (cabs (lattice->b) < cabs (lattice->a))
            *lattice = (DpLattice){lattice->b, -lattice->a, lattice->score, lattice->reach};
        times = round (0.99 * creal (lattice->b / lattice->a));
        lattice->b -= times * lattice->a;
    }
}

static gboolean
is_wanted (const Finder *finder, const DpLattice *lattice)
{
    double a = cabs (lattice->a), b = cabs (lattice->b);
    return a >= finder->bounds.shortest &&
           b <= MIN (finder->bounds.longest, finder->bounds.most_ratio * a);
}

/* Reaches further while that raises the score. It does not where the tiles are still bent. */
static void
polish (const DpAutocorrelation *autocorrelation, DpLattice *lattice)
{
    double farthest = dp_lattice_full_reach (autocorrelation, lattice), reach = DP_NEAR_REACH;
    dp_lattice_climb (autocorrelation, lattice, DP_NEAREST_REACH, TRUE);
    while (reach <= farthest) {
        DpLattice further = *lattice;
        dp_lattice_climb (autocorrelation, &further, reach, TRUE);
        if (further.score <= lattice->score)
            return;
        *lattice = further;
        reach *= DP_REACH_GROWTH;
    }
}

/* Chance makes more lattices of long sides than of short ones, and more of odd shapes than square
 * ones. This takes the logarithm of their number off the evidence, which is half the squared score.
 */
static double
discount (const Finder *finder, const DpLattice *lattice)
{
    double area = fabs (dp_cross (lattice->a, lattice->b)) / pow (finder->bounds.shortest, 2);
    double shape =
        1 + (dp_affine_stretch (&(DpAffine){lattice->a, lattice->b, 0}) - 1) / USUAL_STRETCH;
    return sqrt (MAX (pow (MAX (lattice->score, 0), 2) - 4 * log (area * shape), 0));
}

static void
consider (Finder *finder, DpLattice lattice)
{
    reduce (&lattice);
    if (!is_wanted (finder, &lattice) || discount (finder, &lattice) < finder->bounds.least_score)
        return;
    polish (finder->autocorrelation, &lattice);
    lattice.score = discount (finder, &lattice);
    if (lattice.score > finder->best.score)
        finder->best = lattice;
}

/* Adds the @count lags from (x, y) rightwards to @sums, as far as they were measured. */
DP_INLINE void
add_lags (const DpAutocorrelation *autocorrelation, int x, int y, int count, float *sums)
{
    if (!dp_lag_is_measured (autocorrelation, 0, y))
        return;
    const float *row = dp_lag_row (autocorrelation, y);
    int most = (int) autocorrelation->most_x, end = MIN (count, most - x);
#pragma omp simd
    for (int i = MAX (-most - x, 0); i < end; i++)
        sums[i] += row[x + i];
}

/* Narrows the range of x to where @slope times x lies between @low and @high. */
static void
narrow (double range[2], double slope, double low, double high)
{
    slope = slope ? slope : 1e-6;
    range[0] = MAX (range[0], (slope > 0 ? low : high) / slope);
    range[1] = MIN (range[1], (slope > 0 ? high : low) / slope);
}

/* Every lattice with the side @a has a second side in a strip at right angles to it. */
DP_CLONED static void
scan_second_side (Finder *finder, Peak a, float *sums)
{
    int longest = (int) finder->bounds.longest;
    double square = a.x * a.x + a.y * a.y;
    double spread = 2 * sqrtf (dp_lag_overlap (finder->autocorrelation, a.x, a.y));
    for (int y = -longest; y <= longest; y++) {
        double range[2] = {-longest, longest};
        narrow (range, a.x, -square / 2 - a.y * y, square / 2 - a.y * y);
        narrow (range, -a.y, LEAST_HEIGHT * square - a.x * y,
                finder->bounds.most_ratio * square - a.x * y);
        if (range[1] <= range[0])
            continue;
        int first = (int) floor (range[0]), count = (int) ceil (range[1]) + 1 - first, best = 0;
        memset (sums, 0, count * sizeof *sums);
        for (int times = -1; times <= 1; times++)
            add_lags (finder->autocorrelation, first + times * a.x, y + times * a.y, count, sums);
        float most = sums[0];
        for (int i = 1; i < count; i++)
            if (sums[i] > most)
                most = sums[best = i];
        if (most >= LEAST_SUM)
            consider (finder, (DpLattice){a.x + I * a.y, first + best + I * y,
                                          .score = (a.value + most) / spread});
    }
}

/* Every other point of a lattice makes a lattice too, which scores nearly as well. */
static gboolean
halve (Finder *finder)
{
    double complex a = finder->best.a, b = finder->best.b;
    const DpLattice halves[] = {{a / 2, .b = b}, {a, .b = b / 2}, {(a - b) / 2, .b = (a + b) / 2}};
    double whole = dp_lattice_score (finder->autocorrelation, a, b, DP_NEAREST_REACH);
    for (gsize i = 0; i < G_N_ELEMENTS (halves); i++) {
        DpLattice half = halves[i];
        reduce (&half);
        if (is_wanted (finder, &half) &&
            dp_lattice_score (finder->autocorrelation, half.a, half.b, DP_NEAR_REACH) > whole) {
            polish (finder->autocorrelation, &half);
            half.score = MAX (discount (finder, &half), finder->best.score);
            finder->best = half;
            return TRUE;
        }
    }
    return FALSE;
}

DpLattice
dp_oblique_find (const DpAutocorrelation *autocorrelation, const DpObliqueBounds *bounds)
{
    Finder finder = {autocorrelation, *bounds, {.score = 0}};
    finder.bounds.longest =
        MIN (bounds->longest,
             LONGEST_SHARE * sqrt ((double) autocorrelation->width * autocorrelation->height));
    Peak peaks[DP_MOST_PEAKS] = {0};
    g_autofree float *sums = g_new0 (float, 2 * (gsize) bounds->longest + 1);
    list_peaks (&finder, peaks);
    for (int i = 0; i < bounds->n_peaks && peaks[i].value > 0; i++)
        scan_second_side (&finder, peaks[i], sums);
    while (finder.best.score > 0 && halve (&finder))
        continue;
    return finder.best;
}

static DpLattice
climb_square (const DpAutocorrelation *autocorrelation, double complex side)
{
    DpLattice lattice = {side, I * side, .score = 0};
    double farthest = dp_lattice_full_reach (autocorrelation, &lattice);
    for (double reach = DP_NEAREST_REACH; lattice.reach < 0.9 * farthest; reach *= DP_REACH_GROWTH)
        dp_lattice_climb (autocorrelation, &lattice, reach, FALSE);
    return lattice;
}

DpLattice
dp_oblique_find_square (const DpAutocorrelation *autocorrelation, const DpObliqueBounds *bounds)
{
    Finder finder = {autocorrelation, *bounds, {.score = 0}};
    Peak peaks[DP_MOST_PEAKS] = {0};
    list_peaks (&finder, peaks);
    for (int i = 0; i < bounds->n_peaks && peaks[i].value > 0; i++) {
        DpLattice lattice = climb_square (autocorrelation, peaks[i].x + I * peaks[i].y);
        if (lattice.score > finder.best.score)
            finder.best = lattice;
    }
    if (cabs (finder.best.a) < G_SQRT2 * bounds->shortest)
        return finder.best;
    /* Lines of text can weaken the nearest peaks, so that the best lattice is of diagonals. */
    DpLattice finer = climb_square (autocorrelation, (finder.best.a + finder.best.b) / 2);
    return finer.score > finder.best.score ? finer : finder.best;
}
