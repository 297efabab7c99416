#include "mark/tiled/codeword.h"

#include <string.h>

float *
dp_tile_to_code (const DpTilePattern *pattern, const float *values, double unit)
{
    float *samples = g_new (float, pattern->code.n);
    values += dp_tile_n_pilot_values (pattern);
    for (gsize i = 0; i < pattern->code.n; i++)
        samples[i] = (float) (values[i] / unit) + pattern->dither[i];
    return samples;
}

float *
dp_codeword_nearest (const DpTilePattern *pattern, const DpCode *code, const guint8 *bits,
                     const float *values, double unit)
{
    g_autofree float *target = dp_tile_to_code (pattern, values, unit);
    float *codeword = g_new0 (float, dp_tile_n_values (pattern));
    float *point = codeword + dp_tile_n_pilot_values (pattern);

    memcpy (codeword, pattern->pilots, dp_tile_n_pilot_values (pattern) * sizeof *codeword);
    dp_code_quantize (code, bits, target, NULL, point);
    for (gsize i = 0; i < pattern->code.n; i++)
        point[i] -= pattern->dither[i];
    return codeword;
}
