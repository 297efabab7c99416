/* What a kind of code provides. Its own struct starts with a DpCode, and is freed with g_free. */
#pragma once

#include "code/code.h"

typedef struct {
    void (*quantize) (const DpCode *code, const guint8 *bits, const float *target,
                      const float *weights, float *point);
    /* @iterations is never NULL. */
    gboolean (*decode) (const DpCode *code, const float *received, const DpDecodeSettings *settings,
                        guint8 *bits, guint *iterations);
    /* Frees what the code holds. */
    void (*clear) (DpCode *code);
} DpCodeClass;

struct DpCode {
    const DpCodeClass *class;
    DpCodeInfo info;
    /* NULL unless this code, at this length, has a list decoder. */
    gboolean (*decode_list) (const DpCode *code, const float *received,
                             const DpDecodeSettings *settings, const DpListCheck *check,
                             guint8 *bits);
};
