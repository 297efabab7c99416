#include "extract/margin.h"

#include <math.h>

double
dp_code_alpha (const DpCodeInfo *info)
{
    return 1 / (1 + pow (10, -info->threshold_snr_db / 10));
}

double
dp_margin_db (const DpCode *code, const guint8 *bits, const float *received)
{
    const DpCodeInfo *info = dp_code_info (code);
    g_autofree float *point = g_new (float, info->n);
    dp_code_quantize (code, bits, received, NULL, point);
    double error = 0;
    for (gsize i = 0; i < info->n; i++)
        error += (received[i] - point[i]) * (received[i] - point[i]);

    double alpha = dp_code_alpha (info), most = alpha * (1 - alpha);
    double noise = error / ((double) info->n * info->mse) - pow (1 - alpha, 2);
    return noise > 0 ? MIN (10 * log10 (most / noise), DP_MAX_MARGIN_DB) : DP_MAX_MARGIN_DB;
}
