/* On the original, the key fixes the tiles' angle and place, so only their side is looked for.
 * Every tile holds the same mark. The fold of the marked picture is therefore that of the residual,
 * plus that of the whole original in a proportion which the pilots give. */
#include "extract/informed/tiles.h"

#include "dsp/fourier.h"
#include "extract/tiled/decoder.h"
#include "extract/tiled/pilot.h"
#include "mark/tiled/fold.h"

#include <math.h>

/* The bounds on the shortest wave, in samples. */
#define SHORTEST_WAVE 2.05
#define LONGEST_WAVE 40.0
/* From one side to the next, the shortest wave moves this many cycles in the picture's corner. */
#define SCAN_STEP 0.04
/* Long classes have more pilots, so they score higher, and a wrong one costs more to decode. */
#define LEAST_SCORE 3.5
#define LEAST_LONG_SCORE 5.0
#define N_CANDIDATES 3
/* The sides that are decoded around a candidate, in steps of the scan. */
static const int nudges[] = {0, 2, -2, 4, -4, 7, -7};

G_STATIC_ASSERT (G_N_ELEMENTS (nudges) * N_CANDIDATES * DP_TILE_DECODING_ATTEMPTS <=
                 DP_ENVELOPES_PER_READER);

typedef struct {
    DpTransform *transform;  /* of the weighted residual, with its centroid at 0 */
    double complex centroid; /* from the middle of the picture */
    double radius;           /* of the picture */
} Spectrum;

typedef struct {
    guint class_index;
    double side, step;
    double score; /* in standard deviations, above the least that is worth decoding */
} Candidate;

static Spectrum
take_spectrum (const DpResidual *residual)
{
    const DpPlane *plane = residual->plane;
    g_autoptr (DpPlane) weights = dp_noise_weights (plane, residual->seen);
    double complex sum = 0;
    double count = 1;
    for (int y = 0; y < plane->height; y++)
        for (int x = 0; x < plane->width; x++) {
            sum += dp_plane_row (residual->seen, y)[x] * (x + I * y);
            count += dp_plane_row (residual->seen, y)[x];
        }
    int middle_x = (int) (creal (sum) / count), middle_y = (int) (cimag (sum) / count);
    int width = dp_fourier_size (2 * plane->width), height = dp_fourier_size (2 * plane->height);
    DpTransform *transform = dp_transform_new (width, height);
    for (int y = 0; y < plane->height; y++) {
        float *row = dp_plane_row (transform->plane, (y - middle_y + height) % height);
        for (int x = 0; x < plane->width; x++)
            row[(x - middle_x + width) % width] =
                dp_plane_row (plane, y)[x] * sqrtf (dp_plane_row (weights, y)[x]);
    }
    dp_transform_forward (transform);
    return (Spectrum){
        transform, middle_x - (plane->width - 1) / 2.0 + I * (middle_y - (plane->height - 1) / 2.0),
        hypot (plane->width, plane->height) / 2};
}

/* For one side of a tile: its correlation with the pilots, and the energy at their frequencies. */
typedef struct {
    double match, energy;
} Sums;

/* Adds a @pilot to the @sums from @first up to @end. For sum i its frequency is i times @step. */
static void
add_pilot (const Spectrum *spectrum, const float *pilot, double complex step, int first, int end,
           Sums *sums)
{
    const DpPlane *plane = spectrum->transform->plane;
    double phase = -2 * G_PI * creal (conj (step) * spectrum->centroid);
    double complex turn = cexp (I * phase);
    double complex expected =
        cexp (I * first * phase) * (pilot[0] - I * pilot[1]) / fabsf (pilot[0]);
    for (int i = first; i < end; i++) {
        double complex value =
            dp_transform_get (spectrum->transform, (int) lround (i * creal (step) * plane->width),
                              (int) lround (i * cimag (step) * plane->height));
        sums[i].match += creal (value * expected);
        sums[i].energy += creal (value * conj (value));
        expected *= turn;
    }
}

static Candidate
scan_class (const Spectrum *spectrum, const DpKey *key, guint class_index)
{
    g_autoptr (DpTilePattern) pattern = dp_tile_pattern_new (key, class_index);
    double angle = dp_tile_pose (key).angle, step = SCAN_STEP / spectrum->radius;
    Candidate best = {class_index, 0, step / pattern->outer, 0};
    double lowest = MAX (1 / LONGEST_WAVE, pattern->outer / spectrum->radius / 2);
    int first = (int) ceil (lowest / step), end = (int) ceil (1 / (SHORTEST_WAVE * step));
    g_autofree Sums *sums = g_new0 (Sums, end);
    for (int i = 0; i < pattern->class->n_pilots; i++)
        add_pilot (spectrum, pattern->pilots + 2 * i,
                   best.step * cexp (I * angle) * (pattern->waves[i].x + I * pattern->waves[i].y),
                   first, end, sums);
    for (int i = first; i < end; i++) {
        double score = sums[i].match / sqrt (sums[i].energy + 1e-30);
        if (score > best.score) {
            best.side = 1 / (i * best.step);
            best.score = score;
        }
    }
    best.score -= dp_tile_class_is_long (pattern->class) ? LEAST_LONG_SCORE : LEAST_SCORE;
    return best;
}

/* The writer made host plus mark a multiple of the pilots. This adds to @mark the multiple of @host
 * that comes nearest to that. */
static void
add_host (const DpTilePattern *pattern, const float *host, float *mark)
{
    const float *pilots = pattern->pilots;
    gsize n = dp_tile_n_pilot_values (pattern);
    double along = dp_dot (host, pilots, n) / dp_dot (pilots, pilots, n);
    double factor = (along * dp_dot (mark, pilots, n) - dp_dot (mark, host, n)) /
                    (dp_dot (host, host, n) - along * dp_dot (host, pilots, n) + 1e-12);
    for (int i = 0; i < dp_tile_n_values (pattern); i++)
        mark[i] += (float) MAX (factor, 0) * host[i];
}

static gboolean
try_candidate (DpSearch *search, const Candidate *candidate, const DpPlane *original,
               const DpResidual *residual)
{
    g_autoptr (DpTilePattern) pattern = dp_tile_pattern_new (search->key, candidate->class_index);
    g_autoptr (DpCode) code = dp_family_code (pattern->class->family, pattern->code.k);
    double angle = dp_tile_pose (search->key).angle;
    DpTileMap map = dp_tile_map_square (original->width, original->height, candidate->side, angle);
    g_auto (DpDetail) host;
    g_auto (DpDetail) mark;
    dp_fold_prepare (&host, original, pattern, &map);
    dp_fold_prepare (&mark, residual->plane, pattern, &map);
    for (gsize i = 0; i < G_N_ELEMENTS (nudges); i++) {
        double side = 1 / (1 / candidate->side + nudges[i] * candidate->step);
        map = dp_tile_map_square (original->width, original->height, side, angle);
        g_autofree float *folded = dp_fold_detail (&host, pattern, &map);
        g_autofree float *values = dp_fold_detail (&mark, pattern, &map);
        add_host (pattern, folded, values);
        if (!dp_pilot_calibrate (pattern, values))
            continue;
        g_autofree float *codeword =
            dp_tile_decode_values (search, pattern, code, values, DP_TILE_BOTH_DECODERS);
        if (codeword)
            return TRUE;
    }
    return FALSE;
}

static int
compare_candidates (const void *a, const void *b)
{
    const Candidate *first = a, *second = b;
    return (first->score < second->score) - (first->score > second->score);
}

gboolean
dp_informed_read_tiles (DpSearch *search, const DpPlane *original, const DpResidual *residual)
{
    Spectrum spectrum = take_spectrum (residual);
    Candidate candidates[DP_TILE_N_MESSAGE_CLASSES];
    for (guint i = 0; i < G_N_ELEMENTS (candidates); i++)
        candidates[i] = scan_class (&spectrum, search->key, i);
    dp_transform_free (spectrum.transform);
    qsort (candidates, G_N_ELEMENTS (candidates), sizeof *candidates, compare_candidates);
    for (int i = 0; i < N_CANDIDATES && candidates[i].score >= 0; i++)
        if (try_candidate (search, &candidates[i], original, residual))
            return TRUE;
    return FALSE;
}
