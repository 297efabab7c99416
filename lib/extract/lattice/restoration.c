#include "extract/lattice/restoration.h"

#include "dsp/fourier.h"

#include <math.h>

/* All but this share of a photo's levels, at each end, span about the first range. A picture is
 * dim if they span less than the second. */
#define TAIL_SHARE 0.005
#define TYPICAL_RANGE 225.0
#define DIM_RANGE 160
#define MOST_GAIN 16.0

/* A photo's power falls as this power of the frequency. It is measured in rings up to half a cycle
 * per sample, from the first on, for as long as it is this many times that of the outer ones. */
#define TYPICAL_SLOPE 2.3
#define N_RINGS 50
#define FIRST_RING 2
#define LEAST_RINGS 4
#define ABOVE_NOISE 8.0
/* In samples. */
#define LEAST_BLUR 0.9
/* Sharpening raises no wave by more than about this. */
#define MOST_SHARPENING 16.0

static double
guess_gain (const DpPlane *luma)
{
    gsize counts[256] = {0}, area = dp_plane_area (luma),
          tail = (gsize) (TAIL_SHARE * (double) area);
    for (gsize i = 0; i < area; i++)
        counts[(int) CLAMP (luma->data[i], 0, 255)]++;
    int low = 0, high = 255;
    for (gsize passed = counts[low]; passed <= tail; passed += counts[low])
        low++;
    for (gsize passed = counts[high]; passed <= tail; passed += counts[high])
        high--;
    return high - low < DIM_RANGE ? MIN (TYPICAL_RANGE / (high - low + 1), MOST_GAIN) : 1;
}

/* Gives the squared frequency of a coefficient, in cycles per sample. */
static double
squared_frequency (const DpPlane *spectrum, int u, int v)
{
    double x = 0.5 * u / spectrum->width, y = 0.5 * v / spectrum->height;
    return x * x + y * y;
}

/* A blur of deviation s takes exp (-4 pi^2 s^2 f^2) off the power, so s comes from a regression of
 * the logarithm on f^2. */
static double
guess_blur (const DpPlane *luma)
{
    g_autoptr (DpPlane) spectrum = dp_plane_dct (luma, luma->width, luma->height);
    double power[N_RINGS] = {0}, count[N_RINGS] = {0};
    for (int v = 0; v < spectrum->height; v++)
        for (int u = 0; u < spectrum->width; u++) {
            int ring = (int) (2 * N_RINGS * sqrt (squared_frequency (spectrum, u, v)));
            if (ring >= N_RINGS)
                break;
            power[ring] += pow (dp_plane_row (spectrum, v)[u], 2);
            count[ring]++;
        }

    double noise = power[N_RINGS - 2] / MAX (count[N_RINGS - 2], 1);
    double n = 0, xs = 0, ys = 0, xx = 0, xy = 0;
    for (int ring = FIRST_RING; ring < N_RINGS && power[ring] > ABOVE_NOISE * noise * count[ring];
         ring++) {
        double frequency = (ring + 0.5) / (2 * N_RINGS), x = frequency * frequency;
        double y = log (power[ring] / count[ring]) + TYPICAL_SLOPE * log (frequency);
        n++;
        xs += x;
        ys += y;
        xx += x * x;
        xy += x * y;
    }
    double fall = n < LEAST_RINGS ? 0 : (xs * ys - n * xy) / (n * xx - xs * xs);
    double blur = sqrt (MAX (fall, 0)) / (2 * G_PI);
    return blur >= LEAST_BLUR ? blur : 0;
}

gboolean
dp_restoration_guess (DpRestoration *restoration, const DpPlane *luma)
{
    *restoration = (DpRestoration){guess_gain (luma),
                                   guess_blur (luma) / sqrt ((double) dp_plane_area (luma))};
    return restoration->gain > 1 || restoration->blur > 0;
}

DpPlane *
dp_restoration_apply (const DpRestoration *restoration, const DpPlane *luma)
{
    if (restoration->blur == 0) {
        DpPlane *restored = dp_plane_copy (luma);
        dp_plane_scale (restored, (float) restoration->gain);
        return restored;
    }
    g_autoptr (DpPlane) spectrum = dp_plane_dct (luma, luma->width, luma->height);
    double decay = 2 * pow (G_PI * restoration->blur, 2) * (double) dp_plane_area (luma);
    double least = pow (2 * MOST_SHARPENING, -2);
    for (int v = 0; v < spectrum->height; v++)
        for (int u = 0; u < spectrum->width; u++) {
            double kept = exp (-decay * squared_frequency (spectrum, u, v));
            dp_plane_row (spectrum, v)[u] *=
                (float) (restoration->gain * kept / (kept * kept + least));
        }
    return dp_plane_idct (spectrum, luma->width, luma->height);
}
