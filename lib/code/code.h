/* The interface behind which every dirty-paper code stands.
 *
 * A code maps k message bits to a set of points in n dimensions, which repeats with its period
 * along every axis. All values are in the code's own units; dither and Costa's scaling are the
 * caller's. With e = point - target, the sender adds alpha * e, and the decoder then sees the point
 * plus noise of variance (1 - alpha)^2 * mse + channel noise.
 *
 * Bits are one to a byte. A code never changes once made, and threads may share it. */
#pragma once

#include "dirtypaper.h"

#include <math.h>

typedef struct DpCode DpCode;

typedef struct {
    gsize k, n;
    float period;            /* dither is uniform over it */
    double mse;              /* the mean squared error of quantizing a dithered target */
    double threshold_snr_db; /* where about 1% of frames are lost; the best alpha is
                              * snr / (1 + snr), and the noise at the decoder mse / (1 + snr) */
    double cell_side;        /* the nth root of the volume per point of one message; granular gain
                              * is cell_side^2 / (12 mse) */
    gboolean is_binary;      /* the samples are bits; see binary/binary.h */
    double threshold_flip_rate; /* which a binary code has in place of an SNR */
} DpCodeInfo;

typedef struct {
    float noise_variance;       /* at the decoder's input */
    const float *noise_factors; /* NULL, or for each sample a factor on that variance */
    guint max_iterations;       /* 0 for the code's own limit */
    guint n_threads;            /* 0 for all cores; the result does not depend on it */
} DpDecodeSettings;

/* Gives Costa's scaling at the code's threshold. */
static inline double
dp_code_alpha (const DpCodeInfo *info)
{
    return 1 / (1 + pow (10, -info->threshold_snr_db / 10));
}

const DpCodeInfo *dp_code_info (const DpCode *code);
void dp_code_free (DpCode *code);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpCode, dp_code_free)

/* Finds the point of the set of @bits nearest to @target. @weights, if not NULL, scale each
 * sample's squared error. */
void dp_code_quantize (const DpCode *code, const guint8 *bits, const float *target,
                       const float *weights, float *point);

/* Returns whether the decoder settled on a codeword; @bits get its best guess either way.
 * @iterations may be NULL. */
gboolean dp_code_decode (const DpCode *code, const float *received,
                         const DpDecodeSettings *settings, guint8 *bits, guint *iterations);

/* A list decoder offers at most this many candidates. */
#define DP_MAX_CANDIDATES 32

/* Tells the sent bits from others by some redundancy that they hold, such as a tag. */
typedef struct {
    gboolean (*passes) (const guint8 *bits, gpointer data);
    gpointer data;
} DpListCheck;

/* Short TCQ+IRA codes have a list decoder. It takes some hundred times as long as dp_code_decode.
 */
gboolean dp_code_has_list_decoder (const DpCode *code);
/* Offers likely codewords to @check, each once. Returns whether one passed, and only then writes
 * @bits. Of the @settings it takes only the noise. */
gboolean dp_code_decode_list (const DpCode *code, const float *received,
                              const DpDecodeSettings *settings, const DpListCheck *check,
                              guint8 *bits);
