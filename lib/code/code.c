#include "code/implement.h"

const DpCodeInfo *
dp_code_info (const DpCode *code)
{
    return &code->info;
}

void
dp_code_free (DpCode *code)
{
    if (code)
        code->class->clear (code);
    g_free (code);
}

void
dp_code_quantize (const DpCode *code, const guint8 *bits, const float *target, const float *weights,
                  float *point)
{
    code->class->quantize (code, bits, target, weights, point);
}

gboolean
dp_code_decode (const DpCode *code, const float *received, const DpDecodeSettings *settings,
                guint8 *bits, guint *iterations)
{
    guint unused;
    return code->class->decode (code, received, settings, bits, iterations ? iterations : &unused);
}

gboolean
dp_code_has_list_decoder (const DpCode *code)
{
    return code->decode_list != NULL;
}

gboolean
dp_code_decode_list (const DpCode *code, const float *received, const DpDecodeSettings *settings,
                     const DpListCheck *check, guint8 *bits)
{
    return code->decode_list && code->decode_list (code, received, settings, check, bits);
}
