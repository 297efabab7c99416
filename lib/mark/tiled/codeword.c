#include "mark/tiled/codeword.h"

#include "extract/margin.h"

#include <math.h>

static float *
dithered (const DpTilePattern *pattern, const float *values, double unit)
{
    float *samples = g_new (float, pattern->code.n);
    for (gsize i = 0; i < pattern->code.n; i++)
        samples[i] = (float) (values[DP_TILE_PILOT_VALUES + i] / unit) + pattern->dither[i];
    return samples;
}

float *
dp_codeword_nearest (const DpTilePattern *pattern, const DpCode *code, const guint8 *bits,
                     const float *values, double unit)
{
    g_autofree float *target = dithered (pattern, values, unit);
    float *codeword = g_new0 (float, dp_tile_n_values (pattern));
    float *point = codeword + DP_TILE_PILOT_VALUES;

    memcpy (codeword, pattern->pilots, sizeof pattern->pilots);
    dp_code_quantize (code, bits, target, NULL, point);
    for (gsize i = 0; i < pattern->code.n; i++)
        point[i] -= pattern->dither[i];
    return codeword;
}

gboolean
dp_codeword_decode (const DpTilePattern *pattern, const DpCode *code, const float *values,
                    double unit, guint8 *bits)
{
    g_autofree float *received = dithered (pattern, values, unit);
    DpDecodeSettings settings = {
        .noise_variance = (float) ((1 - dp_code_alpha (&pattern->code)) * pattern->code.mse),
        .n_threads = 1,
    };
    return dp_code_decode (code, received, &settings, bits, NULL);
}

/* With host h and quantizing error e, the codeword is h + e and the values are a gain times
 * h + alpha * e + noise. The codeword's power gives that of h, and a regression on it the rest. */
double
dp_codeword_margin_db (const DpTilePattern *pattern, const float *codeword, const float *values)
{
    double aimed = 0, seen = 0, shared = 0, count = (double) pattern->code.n;
    for (gsize i = DP_TILE_PILOT_VALUES; i < DP_TILE_PILOT_VALUES + pattern->code.n; i++) {
        aimed += codeword[i] * codeword[i] / count;
        seen += values[i] * values[i] / count;
        shared += codeword[i] * values[i] / count;
    }
    if (!(shared > 0))
        return -DP_MAX_MARGIN_DB;

    double alpha = dp_code_alpha (&pattern->code), error = pattern->code.mse;
    double host = MAX (aimed - error, 0), host_share = host / (host + error);
    double gain = shared / aimed / (alpha + (1 - alpha) * host_share);
    double noise = (seen - shared * shared / aimed) / (gain * gain) -
                   (1 - alpha) * (1 - alpha) * error * host_share;
    double margin_db = 10 * log10 (alpha * (1 - alpha) * error / MAX (noise, 1e-9));
    return CLAMP (margin_db, -DP_MAX_MARGIN_DB, DP_MAX_MARGIN_DB);
}
