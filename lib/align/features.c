#include "align/features.h"

#include "dsp/resample.h"

#include <math.h>

/* A picture is resized to this area, but to no more than twice its sides. */
#define WORKING_AREA 0.8e6
#define N_STEPS 3 /* of blur in an octave */
#define N_LEVELS (N_STEPS + 3)
#define BASE_SIGMA 1.6
#define LEAST_SIDE 24
#define BORDER 4
/* Each cell of an octave keeps its strongest blobs. */
#define CELL 32
#define BLOBS_PER_CELL 3
#define LEAST_CONTRAST 0.15F
/* The greatest ratio of a blob's curvatures. Beyond it, the blob slides along an edge. */
#define MOST_ELONGATION 12.0F
/* A patch has this many gradients along a side, which lie SPACING sigmas apart. */
#define PATCH 16
#define SPACING 0.75
#define N_ANGLES 36
#define N_CELLS 4
#define N_DIRECTIONS 8

typedef struct {
    DpPlane *levels[N_LEVELS], *differences[N_LEVELS - 1];
    double complex pixel; /* a sample's width and height in the picture */
} Octave;

typedef struct {
    float contrast;
    int x, y, level;
} Blob;

static float
sample (const DpPlane *plane, double complex point)
{
    float x = CLAMP (creal (point), 0, plane->width - 1.01);
    float y = CLAMP (cimag (point), 0, plane->height - 1.01);
    int left = MIN ((int) x, plane->width - 2), top = MIN ((int) y, plane->height - 2);
    const float *above = dp_plane_row (plane, top) + left, *below = above + plane->width;
    x -= left;
    y -= top;
    return (1 - y) * (above[0] + x * (above[1] - above[0])) +
           y * (below[0] + x * (below[1] - below[0]));
}

/* Gives the gradients of a patch whose x runs along @axis, under a window of @sigma samples. Their
 * angles are in turns, from 0 to 1. */
static void
measure_patch (const DpPlane *plane, double complex point, double complex axis, float sigma,
               float sizes[PATCH][PATCH], float turns[PATCH][PATCH])
{
    float values[PATCH + 1][PATCH + 1], window[PATCH];
    double complex across = SPACING * axis, down = I * across;
    for (int y = 0; y <= PATCH; y++)
        for (int x = 0; x <= PATCH; x++)
            values[y][x] =
                sample (plane, point + (x - PATCH / 2.0) * across + (y - PATCH / 2.0) * down);
    for (int i = 0; i < PATCH; i++) {
        float distance = (i - (PATCH - 1) / 2.0F) / sigma;
        window[i] = expf (-distance * distance / 2);
    }
    for (int y = 0; y < PATCH; y++)
        for (int x = 0; x < PATCH; x++) {
            float falling = values[y + 1][x + 1] - values[y][x];
            float rising = values[y][x + 1] - values[y + 1][x];
            float dx = falling + rising, dy = falling - rising;
            float turn = atan2f (dy, dx) / (2 * (float) G_PI);
            sizes[y][x] = window[x] * window[y] * sqrtf (dx * dx + dy * dy);
            turns[y][x] = turn < 0 ? turn + 1 : turn;
        }
}

/* Gives the offset of the top of a parabola through three values. */
static double
find_vertex (double before, double at, double after)
{
    double curvature = 2 * at - before - after;
    double offset = curvature != 0 ? (after - before) / (2 * curvature) : 0;
    return CLAMP (offset, -0.5, 0.5);
}

static double
find_direction (const DpPlane *plane, double complex point, double sigma)
{
    float sizes[PATCH][PATCH], turns[PATCH][PATCH], votes[N_ANGLES] = {0};
    measure_patch (plane, point, sigma, 2.5F, sizes, turns);
    for (int y = 0; y < PATCH; y++)
        for (int x = 0; x < PATCH; x++) {
            float at = turns[y][x] * N_ANGLES;
            for (int bin = (int) at - 2; bin <= (int) at + 3; bin++)
                votes[(bin + N_ANGLES) % N_ANGLES] += sizes[y][x] * (3 - fabsf (bin - at));
        }
    int best = 0;
    for (int bin = 1; bin < N_ANGLES; bin++)
        if (votes[bin] > votes[best])
            best = bin;
    double offset = find_vertex (votes[(best + N_ANGLES - 1) % N_ANGLES], votes[best],
                                 votes[(best + 1) % N_ANGLES]);
    return 2 * G_PI * (best + offset) / N_ANGLES;
}

/* The bytes are the roots of the histogram's shares, so that strong edges do not rule a match. */
static void
describe (const DpPlane *plane, double complex point, double complex axis, guint8 *descriptor)
{
    float sizes[PATCH][PATCH], turns[PATCH][PATCH], total = 1e-12F;
    float bins[N_CELLS + 2][N_CELLS + 2][N_DIRECTIONS] = {0};
    measure_patch (plane, point, axis, PATCH / 2.0F, sizes, turns);
    for (int y = 0; y < PATCH; y++)
        for (int x = 0; x < PATCH; x++) {
            float at[] = {(y + 0.5F) * N_CELLS / PATCH + 0.5F, (x + 0.5F) * N_CELLS / PATCH + 0.5F,
                          turns[y][x] * N_DIRECTIONS};
            for (int corner = 0; corner < 8; corner++) {
                int bin[3];
                float weight = sizes[y][x];
                for (int i = 0; i < 3; i++) {
                    bin[i] = (int) at[i] + (corner >> i & 1);
                    weight *= 1 - fabsf (at[i] - bin[i]);
                }
                bins[bin[0]][bin[1]][bin[2] % N_DIRECTIONS] += weight;
            }
        }
    float kept[DP_DESCRIPTOR_BYTES];
    for (int i = 0; i < DP_DESCRIPTOR_BYTES; i++) {
        int cell = i / N_DIRECTIONS;
        kept[i] = bins[1 + cell / N_CELLS][1 + cell % N_CELLS][i % N_DIRECTIONS];
        total += kept[i];
    }
    for (int i = 0; i < DP_DESCRIPTOR_BYTES; i++)
        descriptor[i] = (guint8) MIN (512 * sqrtf (kept[i] / total), 255);
}

static gboolean
is_blob (const Octave *octave, int level, int x, int y)
{
    gssize width = octave->levels[0]->width, at = y * width + x;
    const float *p = octave->differences[level]->data + at;
    float sign = *p > 0 ? 1 : -1;
    for (int i = 0; i < 3; i++) {
        const float *q = octave->differences[level + (i + 1) % 3 - 1]->data + at;
        for (int dy = -1; dy <= 1; dy++)
            for (int dx = -1; dx <= 1; dx++)
                if (sign * q[dy * width + dx] > sign * *p)
                    return FALSE;
    }
    float xx = p[1] + p[-1] - 2 * *p, yy = p[width] + p[-width] - 2 * *p;
    float xy = (p[width + 1] + p[-width - 1] - p[width - 1] - p[1 - width]) / 4;
    return (xx + yy) * (xx + yy) * MOST_ELONGATION <
           (MOST_ELONGATION + 1) * (MOST_ELONGATION + 1) * (xx * yy - xy * xy);
}

static void
add_feature (const Octave *octave, const Blob *blob, GArray *features)
{
    gssize width = octave->levels[0]->width, at = blob->y * width + blob->x;
    const float *p = octave->differences[blob->level]->data + at;
    double complex point = blob->x + find_vertex (p[-1], *p, p[1]) +
                           I * (blob->y + find_vertex (p[-width], *p, p[width]));
    double level = blob->level + find_vertex (octave->differences[blob->level - 1]->data[at], *p,
                                              octave->differences[blob->level + 1]->data[at]);
    double sigma = BASE_SIGMA * exp2 (level / N_STEPS);
    const DpPlane *plane = octave->levels[blob->level];
    double complex axis = sigma * cexp (I * find_direction (plane, point, sigma));
    DpFeature feature = {.point = (creal (point) + 0.5) * creal (octave->pixel) - 0.5 +
                                  I * ((cimag (point) + 0.5) * cimag (octave->pixel) - 0.5),
                         .axis = axis * creal (octave->pixel)};
    describe (plane, point, axis, feature.descriptor);
    g_array_append_val (features, feature);
}

static void
search_cell (const Octave *octave, int left, int top, GArray *features)
{
    Blob best[BLOBS_PER_CELL + 1] = {0};
    int right = MIN (left + CELL, octave->levels[0]->width - BORDER);
    int bottom = MIN (top + CELL, octave->levels[0]->height - BORDER);
    for (int level = 1; level <= N_STEPS; level++)
        for (int y = top; y < bottom; y++) {
            const float *row = dp_plane_row (octave->differences[level], y);
            for (int x = left; x < right; x++) {
                float contrast = fabsf (row[x]);
                if ((row[x] - row[x - 1]) * (row[x] - row[x + 1]) < 0 ||
                    contrast <= MAX (LEAST_CONTRAST, best[BLOBS_PER_CELL - 1].contrast) ||
                    !is_blob (octave, level, x, y))
                    continue;
                int rank = BLOBS_PER_CELL;
                for (; rank > 0 && best[rank - 1].contrast < contrast; rank--)
                    best[rank] = best[rank - 1];
                best[rank] = (Blob){contrast, x, y, level};
            }
        }
    for (int i = 0; i < BLOBS_PER_CELL && best[i].contrast > 0; i++)
        add_feature (octave, &best[i], features);
}

/* Takes @base, and returns the base of the next octave. */
static DpPlane *
search_octave (DpPlane *base, const DpPlane *luma, GArray *features)
{
    Octave octave = {{base},
                     .pixel = (double) luma->width / base->width +
                              I * ((double) luma->height / base->height)};
    for (int i = 1; i < N_LEVELS; i++) {
        double before = BASE_SIGMA * exp2 ((i - 1.0) / N_STEPS);
        octave.levels[i] =
            dp_plane_blur (octave.levels[i - 1], before * sqrt (exp2 (2.0 / N_STEPS) - 1));
        octave.differences[i - 1] = dp_plane_copy (octave.levels[i]);
        dp_plane_add (octave.differences[i - 1], octave.levels[i - 1], -1);
    }
    for (int top = BORDER; top < base->height - BORDER; top += CELL)
        for (int left = BORDER; left < base->width - BORDER; left += CELL)
            search_cell (&octave, left, top, features);
    DpPlane *next = dp_plane_resize (octave.levels[N_STEPS], base->width / 2, base->height / 2,
                                     DP_FILTER_BICUBIC);
    for (int i = 0; i < N_LEVELS; i++)
        dp_plane_free (octave.levels[i]);
    for (int i = 0; i < N_LEVELS - 1; i++)
        dp_plane_free (octave.differences[i]);
    return next;
}

GArray *
dp_features_find (const DpPlane *luma)
{
    GArray *features = g_array_new (FALSE, FALSE, sizeof (DpFeature));
    double scale = MIN (2, sqrt (WORKING_AREA / (double) dp_plane_area (luma)));
    int width = (int) lround (luma->width * scale), height = (int) lround (luma->height * scale);
    if (MIN (width, height) < LEAST_SIDE)
        return features;
    g_autoptr (DpPlane) resized = dp_plane_resize (luma, width, height, DP_FILTER_BICUBIC);
    double own_sigma = 0.5 * MAX (scale, 1);
    DpPlane *base = dp_plane_blur (resized, sqrt (BASE_SIGMA * BASE_SIGMA - own_sigma * own_sigma));
    while (MIN (base->width, base->height) >= LEAST_SIDE)
        base = search_octave (base, luma, features);
    dp_plane_free (base);
    return features;
}

DpFeature
dp_feature_vary (const DpFeature *feature, gboolean mirrored, gboolean negative)
{
    DpFeature varied = {feature->point, negative ? -feature->axis : feature->axis, {0}};
    for (int i = 0; i < DP_DESCRIPTOR_BYTES; i++) {
        int direction = i % N_DIRECTIONS, x = i / N_DIRECTIONS % N_CELLS;
        int y = i / N_DIRECTIONS / N_CELLS;
        x = negative ? N_CELLS - 1 - x : x;
        y = negative != mirrored ? N_CELLS - 1 - y : y;
        direction = mirrored ? (N_DIRECTIONS - direction) % N_DIRECTIONS : direction;
        varied.descriptor[(y * N_CELLS + x) * N_DIRECTIONS + direction] = feature->descriptor[i];
    }
    return varied;
}
