/* From coarse to fine, each block measures its own shift by Lucas and Kanade's method, under a gain
 * of its own. The bend is then the polynomial of the least degree that explains the shifts. */
#include "align/refine.h"

#include "dsp/linear.h"

#include <math.h>

#define BLOCK 16
#define LEAST_SIDE 20
#define COARSEST_AREA 5000
#define FINEST_AREA 500000
#define N_ROUNDS 4
/* A level is done when the blocks move less than this, in samples. */
#define SETTLED 0.03
#define DETAIL_SIGMA 4.0
#define NOISE_SIGMA 0.8
/* The squared correlations at which a block is used, and at which it agrees. */
#define LEAST_FIT 0.2
#define GOOD_FIT 0.5
/* A block whose original has less variance tells nothing either way. */
#define PLAIN_VARIANCE 0.05
/* No block's shift is trusted beyond this, in samples. */
#define LEAST_ERROR 0.03
/* What each further term must take off the robust chi-square. */
#define TERM_COST 8.0
#define MOST_UNKNOWNS (2 * DP_N_BEND_TERMS)

typedef struct {
    double monomials[DP_N_BEND_TERMS];
    double complex bend; /* that the block asks for, in pixels of the original */
    double xx, xy, yy;   /* the inverse of its covariance */
} Shift;

typedef struct {
    const DpPlane *original, *found, *seen;
    const DpFrame *frame;
    const DpPlacement *placement;
    GArray *shifts;
    int n_compared, n_agreeing;
} Survey;

static void
measure_block (Survey *survey, int left, int top)
{
    /* The unknowns are the gain, and the gain times the shift. */
    double sums[4][4] = {0}, rows[3][4];
    int width = survey->original->width, count = 0;
    for (int y = top; y < MIN (top + BLOCK, survey->original->height - 1); y++)
        for (int x = left; x < MIN (left + BLOCK, width - 1); x++) {
            gsize at = (gsize) y * width + x;
            const float *seen = survey->seen->data + at, *p = survey->original->data + at;
            if (seen[-1] * seen[1] * seen[-width] * seen[width] == 0)
                continue;
            double terms[] = {*p, (p[-1] - p[1]) / 2, (p[-width] - p[width]) / 2,
                              survey->found->data[at]};
            for (int a = 0; a < 4; a++)
                for (int b = 0; b < 4; b++)
                    sums[a][b] += terms[a] * terms[b];
            count++;
        }
    if (count < BLOCK * BLOCK / 3 || sums[0][0] < PLAIN_VARIANCE * count ||
        sums[3][3] < 1e-3 * count)
        return;
    survey->n_compared++;
    survey->n_agreeing += sums[0][3] * sums[0][3] > GOOD_FIT * sums[0][0] * sums[3][3];

    memcpy (rows, sums, sizeof rows);
    rows[1][1] += 1e-4 * sums[0][0];
    rows[2][2] += 1e-4 * sums[0][0];
    dp_solve_normal (rows[0], 3);
    double gain = rows[0][3];
    double explained = gain * sums[0][3] + rows[1][3] * sums[1][3] + rows[2][3] * sums[2][3];
    if (explained < LEAST_FIT * sums[3][3] || cabs (rows[1][3] + I * rows[2][3]) > 3 * fabs (gain))
        return;

    /* About one sample in eight is independent, after the blur. */
    double noise = 8 * MAX (sums[3][3] - explained, 0) / count / (gain * gain) +
                   LEAST_ERROR * LEAST_ERROR * (sums[1][1] + sums[2][2]) + 1e-6;
    double pixel = (double) survey->frame->area.width / survey->frame->width;
    double complex point =
        dp_frame_point (survey->frame, left + (BLOCK - 1) / 2.0, top + (BLOCK - 1) / 2.0);
    noise *= pixel * pixel;
    Shift shift = {.bend = dp_placement_bend (survey->placement, point) +
                           pixel * (rows[1][3] + I * rows[2][3]) / gain,
                   .xx = sums[1][1] / noise,
                   .xy = sums[1][2] / noise,
                   .yy = sums[2][2] / noise};
    dp_placement_monomials (survey->placement, point, shift.monomials);
    g_array_append_val (survey->shifts, shift);
}

static double
measure_misfit (const Shift *shift, const double complex *bend)
{
    double complex miss = shift->bend;
    for (int i = 0; i < DP_N_BEND_TERMS; i++)
        miss -= shift->monomials[i] * bend[i];
    double x = creal (miss), y = cimag (miss);
    return shift->xx * x * x + 2 * shift->xy * x * y + shift->yy * y * y;
}

/* Refits the first @n_terms of @bend under Cauchy's loss of this @width, and returns the loss. */
static double
fit_bend (const GArray *shifts, int n_terms, double width, double complex *bend)
{
    int n = 2 * n_terms;
    double rows[MOST_UNKNOWNS * (MOST_UNKNOWNS + 1)] = {0}, loss = 0;
    for (guint i = 0; i < shifts->len; i++) {
        const Shift *shift = &g_array_index (shifts, Shift, i);
        double weight = 1 / (1 + measure_misfit (shift, bend) / width);
        double information[2][2] = {{shift->xx, shift->xy}, {shift->xy, shift->yy}};
        for (int a = 0; a < n; a++) {
            double *row = rows + (gsize) a * (n + 1), term = weight * shift->monomials[a / 2];
            const double *own = information[a % 2];
            for (int b = 0; b < n; b++)
                row[b] += term * own[b % 2] * shift->monomials[b / 2];
            row[n] += term * (own[0] * creal (shift->bend) + own[1] * cimag (shift->bend));
        }
    }
    /* What no block measures stays within a few pixels of the homography. */
    for (int a = 0; a < n; a++)
        rows[a * (n + 1) + a] += 0.02;
    dp_solve_normal (rows, n);
    for (int i = 0; i < DP_N_BEND_TERMS; i++)
        bend[i] = i < n_terms ? rows[2 * i * (n + 1) + n] + I * rows[(2 * i + 1) * (n + 1) + n] : 0;
    for (guint i = 0; i < shifts->len; i++)
        loss += width * log1p (measure_misfit (&g_array_index (shifts, Shift, i), bend) / width);
    return loss;
}

/* Returns about how far the blocks moved, in pixels of the original. */
static double
update_bend (const GArray *shifts, DpPlacement *placement)
{
    static const int term_counts[] = {1, 3, 6, DP_N_BEND_TERMS};
    double complex best[DP_N_BEND_TERMS] = {0};
    double least = INFINITY, moved = 0;
    for (gsize i = 0; i < G_N_ELEMENTS (term_counts); i++) {
        double complex bend[DP_N_BEND_TERMS];
        memcpy (bend, placement->bend, sizeof bend);
        fit_bend (shifts, term_counts[i], 100, bend);
        fit_bend (shifts, term_counts[i], 16, bend);
        double loss = fit_bend (shifts, term_counts[i], 4, bend) + TERM_COST * term_counts[i];
        if (loss < least) {
            least = loss;
            memcpy (best, bend, sizeof best);
        }
    }
    for (int i = 0; i < DP_N_BEND_TERMS && isfinite (least); i++) {
        moved += cabs (best[i] - placement->bend[i]) / (i < 3 ? 1 : 3);
        placement->bend[i] = best[i];
    }
    return moved;
}

static DpPlane *
take_band (const DpPlane *plane, const DpPlane *seen)
{
    g_autoptr (DpPlane) detail = dp_seen_detail (plane, seen, DETAIL_SIGMA);
    return dp_plane_blur (detail, NOISE_SIGMA);
}

static double
refine_level (DpPlacement *placement, const DpFrame *frame, const DpPlane *original,
              const DpPlane *found)
{
    g_autoptr (DpPlane) view = dp_frame_take (frame, original);
    g_auto (DpSource) source = dp_source_new (placement, frame, found);
    double agreement = 0, moved = INFINITY;
    for (int i = 0; i < N_ROUNDS && moved * frame->width > SETTLED * frame->area.width; i++) {
        g_autoptr (DpPlane) seen = NULL;
        g_autoptr (DpPlane) pulled = dp_source_pull (&source, placement, &seen);
        g_autoptr (DpPlane) expected = take_band (view, seen);
        g_autoptr (DpPlane) shown = take_band (pulled, seen);
        g_autoptr (GArray) shifts = g_array_new (FALSE, FALSE, sizeof (Shift));
        Survey survey = {expected, shown, seen, frame, placement, shifts, 0, 0};
        for (int top = 1; top < frame->height - 1; top += BLOCK)
            for (int left = 1; left < frame->width - 1; left += BLOCK)
                measure_block (&survey, left, top);
        agreement = survey.n_agreeing / (survey.n_compared + 1.0);
        moved = shifts->len > 0 ? update_bend (shifts, placement) : 0;
    }
    return agreement;
}

double
dp_placement_refine (DpPlacement *placement, const DpPlane *original, const DpPlane *found)
{
    DpArea area = dp_placement_shown (placement, original, found);
    if (MIN (area.width, area.height) < LEAST_SIDE)
        return 0;
    placement->middle = area.left + area.width / 2.0 + I * (area.top + area.height / 2.0);
    placement->radius = MAX (area.width, area.height) / 2.0;
    double finest = MIN (1, sqrt (FINEST_AREA / dp_area_count (&area)));
    finest = MIN (finest, dp_placement_scale (placement, &area));
    if (!(finest * MIN (area.width, area.height) >= LEAST_SIDE))
        return 0;

    /* Compression may have taken the finest detail, so the last two levels both count. */
    int n_halvings = (int) (log2 (finest * finest * dp_area_count (&area) / COARSEST_AREA) / 2);
    double before = 0, agreement = 0;
    for (int level = MAX (n_halvings, 0); level >= 0; level--) {
        DpFrame frame = dp_frame_of_area (&area, ldexp (finest, -level));
        if (MIN (frame.width, frame.height) < LEAST_SIDE)
            continue;
        before = agreement;
        agreement = refine_level (placement, &frame, original, found);
        if (level < n_halvings && MAX (before, agreement) < 0.05)
            return 0;
    }
    return MAX (agreement, (before + agreement) / 2);
}
