#include "extract/tiled/pilot.h"

#include "dsp/clones.h"
#include "dsp/orientation.h"

#include <math.h>

/* Cells to the shortest wave: of the stacked tile, and of the shifts that are tried. */
#define TILE_CELLS 3.6
#define SHIFT_CELLS 3.6
/* The spread expected of the gain's logarithmic slope against squared frequency. */
#define SLOPE_SPREAD 0.5
#define FITTING_ROUNDS 3

DpTransform *
dp_pilot_stack (const DpPlane *detail, const DpTileMap *map, double outer)
{
    DpTransform *tile = dp_transform_new_tile (TILE_CELLS * outer);
    dp_tile_map_stack (map, detail, tile->plane);
    dp_transform_forward (tile);
    return tile;
}

static float complex
pair (const float *values, int wave)
{
    return values[2 * wave] + I * values[2 * wave + 1];
}

static double
squared (double complex value)
{
    return creal (value) * creal (value) + cimag (value) * cimag (value);
}

/* Gives the largest magnitude in @plane, and its first @index. */
DP_CLONED static float
find_peak (const DpPlane *plane, int *index)
{
    const float *samples = plane->data;
    int area = (int) dp_plane_area (plane), first = 0;
    float peak = 0;
#pragma omp simd reduction(max : peak)
    for (int i = 0; i < area; i++)
        peak = MAX (peak, fabsf (samples[i]));
    while (fabsf (samples[first]) < peak)
        first++;
    *index = first;
    return peak;
}

/* The best correlation of the pilots, in one orientation, over all shifts and both signs. */
static double
correlate (const DpTransform *tile, const DpTilePattern *pattern, DpOrientation orientation,
           DpTransform *shifts, double complex *shift)
{
    DpOrientation undo = dp_orientation_invert (orientation);
    double energy = 1e-30;
    dp_transform_clear (shifts);
    for (int i = 0; i < pattern->class->n_pilots; i++) {
        DpWave wave = pattern->waves[i];
        double complex seen_at = dp_orientation_apply (undo, wave.x + I * wave.y);
        float complex seen = dp_transform_get (tile, (int) creal (seen_at), (int) cimag (seen_at));
        dp_transform_set (shifts, wave.x, wave.y, conjf (seen) * pair (pattern->pilots, i));
        energy += squared (seen);
    }
    dp_transform_inverse (shifts);

    int side = shifts->plane->width, best = 0;
    float peak = find_peak (shifts->plane, &best);
    div_t cell = div (best, side);
    *shift = (cell.rem + I * cell.quot) / side;
    return peak /
           (2 * sqrt (energy * pattern->class->n_pilots * squared (pair (pattern->pilots, 0))));
}

double
dp_pilot_align (const DpTransform *tile, const DpTilePattern *pattern, DpTileMap *map)
{
    g_autoptr (DpTransform) shifts = dp_transform_new_tile (SHIFT_CELLS * pattern->outer);
    DpTileMap stacked = *map;
    double best = 0;

    for (DpOrientation orientation = 0; orientation < DP_N_ORIENTATIONS; orientation++) {
        double complex shift;
        double correlation = correlate (tile, pattern, orientation, shifts, &shift);
        if (correlation > best) {
            best = correlation;
            *map = (DpTileMap){dp_orientation_apply (orientation, stacked.across),
                               dp_orientation_apply (orientation, stacked.down),
                               dp_orientation_apply (orientation, stacked.centre) + shift};
        }
    }
    return -pattern->class->n_pilots * log (MAX (1 - best * best, 1e-6));
}

/* A wave comes back times exp (level + slope * height + i * (shift . frequency)). */
typedef struct {
    double level, slope;
    double complex shift;
} Channel;

/* Squared frequency, from about -1/3 at the ring's inner edge to 1/3 at its outer. */
static double
height (const DpTilePattern *pattern, DpWave wave)
{
    double inner = pattern->inner * pattern->inner, outer = pattern->outer * pattern->outer;
    return (wave.x * wave.x + wave.y * wave.y - (inner + outer) / 2) / outer;
}

static double complex
response (const Channel *channel, const DpTilePattern *pattern, DpWave wave)
{
    return cexp (channel->level + channel->slope * height (pattern, wave) +
                 I * (creal (channel->shift) * wave.x + cimag (channel->shift) * wave.y));
}

/* One Gauss-Newton step. The pilots are spread evenly, so the four unknowns hardly interact. */
static void
improve (Channel *channel, const DpTilePattern *pattern, const float *known, int n_known,
         const float *values)
{
    double level = 0, slope = 0, energy = 0, slope_energy = 0, shift_energy = 0, noise = 0;
    double complex shift = 0;
    for (int i = 0; i < n_known; i++) {
        DpWave wave = pattern->waves[i];
        double complex expected = response (channel, pattern, wave) * pair (known, i);
        double complex error = pair (values, i) - expected, pull = error * conj (expected);
        double power = squared (expected), h = height (pattern, wave);
        level += creal (pull);
        energy += power;
        slope += creal (pull) * h;
        slope_energy += power * h * h;
        shift += cimag (pull) * (wave.x + I * wave.y);
        shift_energy += power * (wave.x * wave.x + wave.y * wave.y) / 2;
        noise += squared (error) / (2 * n_known);
    }
    double prior = noise / (SLOPE_SPREAD * SLOPE_SPREAD);
    channel->level += CLAMP (level / energy, -0.5, 0.5);
    channel->slope += (slope - prior * channel->slope) / (slope_energy + prior);
    channel->shift += shift / shift_energy;
}

gboolean
dp_pilot_is_negative (const DpTilePattern *pattern, const float *values)
{
    return dp_dot (values, pattern->pilots, dp_tile_n_pilot_values (pattern)) < 0;
}

/* Undoes the channel that the first @n_known waves came through. */
static gboolean
equalize (const DpTilePattern *pattern, const float *known, int n_known, float *values)
{
    double match = dp_dot (values, known, 2 * (gsize) n_known);
    double energy = dp_dot (known, known, 2 * (gsize) n_known);
    if (match < 0)
        dp_plane_scale (&(DpPlane){dp_tile_n_values (pattern), 1, values}, -1);
    match = fabs (match);
    if (!(match > 1e-6 * energy))
        return FALSE;

    Channel channel = {.level = log (match / energy)};
    for (int round = 0; round < FITTING_ROUNDS; round++)
        improve (&channel, pattern, known, n_known, values);
    if (!(fabs (channel.slope) < 20))
        return FALSE;
    for (int i = 0; i < pattern->n_waves; i++) {
        double complex value = pair (values, i) / response (&channel, pattern, pattern->waves[i]);
        values[2 * i] = (float) creal (value);
        values[2 * i + 1] = (float) cimag (value);
    }
    return TRUE;
}

gboolean
dp_pilot_calibrate (const DpTilePattern *pattern, float *values)
{
    return equalize (pattern, pattern->pilots, pattern->class->n_pilots, values);
}

gboolean
dp_pilot_match (const DpTilePattern *pattern, const float *reference, float *values)
{
    return equalize (pattern, reference, pattern->n_waves, values);
}
