#include "align/residual.h"

#include "align/tone.h"
#include "dsp/clones.h"
#include "dsp/linear.h"

#include <math.h>

/* Waves much longer than six times this are left out, and with them uneven light. */
#define DETAIL_SIGMA 8.0
/* The kernel is symmetric about its middle, so it has this many taps of its own. */
#define N_TAPS ((DP_KERNEL_SIDE * DP_KERNEL_SIDE + 1) / 2)
#define N_SAMPLES 40000
#define BLOCK 32
#define N_LOCAL_TERMS 4
/* Where either picture has more variance than this, they must correlate or are unrelated. */
#define BUSY_VARIANCE 10.0F
#define LEAST_CORRELATION 0.55F
#define VARIANCE_SIGMA 3.0
/* No place counts as quieter than this share of the typical variance. */
#define VARIANCE_FLOOR 0.4F

/* Takes from @seen what is burnt out or black in @pulled. */
static void
hide_clipped (const DpPlane *pulled, DpPlane *seen)
{
    g_autoptr (DpPlane) smooth = dp_plane_blur (pulled, 1.5);
    for (gsize i = 0; i < dp_plane_area (seen); i++)
        if (smooth->data[i] > 254.7F || smooth->data[i] < 0.3F)
            seen->data[i] = 0;
}

static DpPlane *
take_band (const DpPlane *plane, const DpPlane *seen)
{
    g_autoptr (DpPlane) detail = dp_seen_detail (plane, seen, 3);
    return dp_plane_blur (detail, 1);
}

static DpPlane *
smooth_product (const DpPlane *a, const DpPlane *b)
{
    g_autoptr (DpPlane) product = dp_plane_copy (a);
    dp_plane_multiply (product, b);
    return dp_plane_blur (product, 6);
}

/* Takes from @seen what shows something else, such as a caption or the rest of a collage. */
static void
hide_unrelated (const DpPlane *pulled, const DpPlane *view, DpPlane *seen)
{
    g_autoptr (DpPlane) shown = take_band (pulled, seen);
    g_autoptr (DpPlane) expected = take_band (view, seen);
    g_autoptr (DpPlane) first = smooth_product (shown, shown);
    g_autoptr (DpPlane) second = smooth_product (expected, expected);
    g_autoptr (DpPlane) flags = smooth_product (shown, expected);
    for (gsize i = 0; i < dp_plane_area (seen); i++) {
        float a = first->data[i], b = second->data[i], shared = flags->data[i];
        flags->data[i] = MAX (a, b) > BUSY_VARIANCE &&
                         shared * shared <= LEAST_CORRELATION * LEAST_CORRELATION * a * b;
    }
    g_autoptr (DpPlane) spread = dp_plane_blur (flags, DETAIL_SIGMA);
    for (gsize i = 0; i < dp_plane_area (seen); i++)
        if (spread->data[i] > 0.2F)
            seen->data[i] = 0;
}

DpPlane *
dp_noise_weights (const DpPlane *noise, const DpPlane *seen)
{
    g_autoptr (DpPlane) squares = dp_plane_copy (noise);
    dp_plane_multiply (squares, noise);
    DpPlane *weights = dp_seen_mean (squares, seen, VARIANCE_SIGMA);
    gsize area = dp_plane_area (noise), stride = area / N_SAMPLES | 1;
    double logs = 0, count = 1e-9;
    for (gsize i = 0; i < area; i += stride) {
        logs += seen->data[i] * logf (MAX (weights->data[i], 1e-4F));
        count += seen->data[i];
    }
    float typical = (float) exp (logs / count);
    for (gsize i = 0; i < area; i++)
        weights->data[i] = seen->data[i] * typical / (weights->data[i] + VARIANCE_FLOOR * typical);
    return weights;
}

static void
fit_kernel (DpResidual *residual, const DpPlane *from, const DpPlane *to, const DpPlane *weights)
{
    double rows[N_TAPS][N_TAPS + 1] = {0}, terms[N_TAPS + 1];
    gssize width = from->width, offsets[N_TAPS];
    for (int tap = 0; tap < N_TAPS; tap++)
        offsets[tap] = (tap / DP_KERNEL_SIDE - DP_KERNEL_RADIUS) * width + tap % DP_KERNEL_SIDE -
                       DP_KERNEL_RADIUS;
    gssize area = (gssize) dp_plane_area (from), stride = area / N_SAMPLES | 1;
    for (gssize i = -offsets[0]; i < area + offsets[0]; i += stride) {
        gssize x = i % width;
        if (weights->data[i] == 0 || x < DP_KERNEL_RADIUS || x >= width - DP_KERNEL_RADIUS)
            continue;
        for (int tap = 0; tap < N_TAPS; tap++)
            terms[tap] = from->data[i + offsets[tap]] + from->data[i - offsets[tap]];
        terms[N_TAPS] = to->data[i];
        for (int a = 0; a < N_TAPS; a++) {
            double term = weights->data[i] * terms[a];
#pragma omp simd
            for (int b = 0; b <= N_TAPS; b++)
                rows[a][b] += term * terms[b];
        }
    }
    /* Waves that the original lacks are taken to pass unchanged. */
    double prior = 1e-5 * rows[0][0] + 10;
    for (int tap = 0; tap < N_TAPS; tap++)
        rows[tap][tap] += prior;
    rows[N_TAPS - 1][N_TAPS] += prior / 2;
    dp_solve_normal (rows[0], N_TAPS);
    memset (residual->kernel, 0, sizeof residual->kernel);
    for (int tap = 0; tap < N_TAPS; tap++) {
        int y = tap / DP_KERNEL_SIDE, x = tap % DP_KERNEL_SIDE;
        residual->kernel[y][x] += (float) rows[tap][N_TAPS];
        residual->kernel[DP_KERNEL_SIDE - 1 - y][DP_KERNEL_SIDE - 1 - x] +=
            (float) rows[tap][N_TAPS];
    }
}

DP_CLONED static DpPlane *
apply_kernel (const DpResidual *residual, const DpPlane *plane)
{
    DpPlane *result = dp_plane_new (plane->width, plane->height);
    for (int y = 0; y < plane->height; y++)
        for (int i = 0; i < DP_KERNEL_SIDE * DP_KERNEL_SIDE; i++) {
            int dy = i / DP_KERNEL_SIDE, dx = i % DP_KERNEL_SIDE - DP_KERNEL_RADIUS;
            int row = CLAMP (y + dy - DP_KERNEL_RADIUS, 0, plane->height - 1);
            int first = MAX (0, -dx), end = plane->width - MAX (0, dx);
            const float *from = dp_plane_row (plane, row);
            float *to = dp_plane_row (result, y), tap = residual->kernel[dy][i % DP_KERNEL_SIDE];
#pragma omp simd
            for (int x = first; x < end; x++)
                to[x] += tap * from[x + dx];
        }
    return result;
}

/* The model at a sample, its slopes and its curvature. */
static void
get_local_terms (const DpPlane *model, int x, int y, float terms[N_LOCAL_TERMS])
{
    const float *row = dp_plane_row (model, y);
    float left = row[MAX (x - 1, 0)], right = row[MIN (x + 1, model->width - 1)];
    float above = dp_plane_row (model, MAX (y - 1, 0))[x];
    float below = dp_plane_row (model, MIN (y + 1, model->height - 1))[x];
    terms[0] = row[x];
    terms[1] = right - left;
    terms[2] = below - above;
    terms[3] = left + right + above + below - 4 * row[x];
}

static void
fit_block (DpResidual *residual, const DpPlane *model, const DpPlane *weights, int left, int top)
{
    double rows[N_LOCAL_TERMS][N_LOCAL_TERMS + 1] = {0}, noise = 1e-3;
    float terms[N_LOCAL_TERMS + 1];
    int right = MIN (left + BLOCK, model->width), bottom = MIN (top + BLOCK, model->height);
    for (int y = top; y < bottom; y++)
        for (int x = left; x < right; x++) {
            float weight = dp_plane_row (weights, y)[x];
            get_local_terms (model, x, y, terms);
            terms[N_LOCAL_TERMS] = dp_plane_row (residual->plane, y)[x];
            for (int a = 0; a < N_LOCAL_TERMS; a++)
                for (int b = 0; b <= N_LOCAL_TERMS; b++)
                    rows[a][b] += weight * terms[a] * terms[b];
            noise += weight * terms[N_LOCAL_TERMS] * terms[N_LOCAL_TERMS];
        }
    /* A plain block has little to fit, and keeps its mark. */
    for (int a = 0; a < N_LOCAL_TERMS; a++)
        rows[a][a] += noise / 2;
    dp_solve_normal (rows[0], N_LOCAL_TERMS);
    for (int y = top; y < bottom; y++)
        for (int x = left; x < right; x++) {
            double fitted = 0;
            get_local_terms (model, x, y, terms);
            for (int a = 0; a < N_LOCAL_TERMS; a++)
                fitted += rows[a][N_LOCAL_TERMS] * terms[a];
            dp_plane_row (residual->plane, y)[x] -=
                (float) fitted * dp_plane_row (residual->seen, y)[x];
        }
}

static void
subtract (DpResidual *residual, const DpPlane *shown, const DpPlane *model)
{
    for (gsize i = 0; i < dp_plane_area (shown); i++)
        residual->plane->data[i] = residual->seen->data[i] * (shown->data[i] - model->data[i]);
}

void
dp_residual_init (DpResidual *residual, const DpPlacement *placement, const DpFrame *frame,
                  const DpPlane *view, const DpPlane *found)
{
    g_auto (DpSource) source = dp_source_new (placement, frame, found);
    g_autoptr (DpPlane) pulled = dp_source_pull (&source, placement, &residual->seen);
    hide_clipped (pulled, residual->seen);
    hide_unrelated (pulled, view, residual->seen);
    dp_tone_match (pulled, view, residual->seen);
    g_autoptr (DpPlane) shown = dp_seen_detail (pulled, residual->seen, DETAIL_SIGMA);
    g_autoptr (DpPlane) expected = dp_seen_detail (view, residual->seen, DETAIL_SIGMA);
    g_autoptr (DpPlane) model = NULL;
    residual->plane = g_steal_pointer (&pulled);
    subtract (residual, shown, expected);
    for (int round = 0; round < 2; round++) {
        g_autoptr (DpPlane) weights = dp_noise_weights (residual->plane, residual->seen);
        fit_kernel (residual, expected, shown, weights);
        dp_plane_free (model);
        model = apply_kernel (residual, expected);
        subtract (residual, shown, model);
    }
    g_autoptr (DpPlane) weights = dp_noise_weights (residual->plane, residual->seen);
    for (int top = 0; top < frame->height; top += BLOCK)
        for (int left = 0; left < frame->width; left += BLOCK)
            fit_block (residual, model, weights, left, top);
}

void
dp_residual_clear (DpResidual *residual)
{
    g_clear_pointer (&residual->plane, dp_plane_free);
    g_clear_pointer (&residual->seen, dp_plane_free);
}
