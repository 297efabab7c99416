/* What a nested turbo code's quantizer and decoder share. */
#pragma once

#include "code/implement.h"
#include "code/nested/nested.h"
#include "code/nested/turbo.h"

#define DP_NESTED_MAX_LABELS (1 << DP_LABEL_BITS)
#define DP_NESTED_MAX_PERIOD 32

typedef struct {
    DpCode parent;
    DpNestedDesign design;
    gsize n_segments, n_symbols; /* symbols in each segment */

    guint8 coordinates[DP_NESTED_MAX_LABELS][2]; /* below the period; the second is 0 for PAM */
    guint8 labels[DP_NESTED_MAX_LABELS];         /* of the point x + period * y */

    DpTrellis *joint_trellis;                  /* C1 and the top C2, for the quantizer */
    guint8 joint_labels[DP_NESTED_MAX_LABELS]; /* what its labels stand for */
    DpTurbo *turbo; /* on the coded bits: the low ones that the check of C2 takes in */
    guint coded_bits;
    guint coded_period; /* points this far apart have the same coded bits */

    guint8 *from_bottom; /* [symbol]: whose parity it carries; the same in the bottom's order */
    guint32 *order;
} DpNested;

/* Ungerboeck's partitions, in which each further bit of a label picks among points further apart.
 * For PAM the bits add 1, 2, 4 and so on; for QAM (1, 0), (1, 1), (2, 0), (2, 2) and so on. The
 * caller drops whole periods. */
static inline guint
dp_nested_coordinate (guint label, guint n_axes, guint axis)
{
    guint sum = 0;

#pragma GCC unroll 8
    for (guint bit = 0; bit < DP_LABEL_BITS; bit++)
        if (bit % n_axes >= axis)
            sum += (label >> bit & 1) << bit / n_axes;
    return sum;
}

/* Returns the place of a segment's symbol in the whole block. */
static inline gsize
dp_nested_place (const DpNested *code, gsize segment, gsize symbol)
{
    return symbol * code->n_segments + segment;
}

/* Returns the step from @value to the nearest repeat of @coordinate. Adding 1.5 * 2^23 rounds a
 * float in a way that compilers can vectorize. */
static inline float
dp_nested_step (float value, float coordinate, float period)
{
    float turns = (coordinate - value) * (1 / period);
    float rounded = turns + 0x1.8p23F;

    rounded -= 0x1.8p23F;
    return (turns - rounded) * period;
}

/* Writes @weight times the squared step to each coordinate below @period, a multiple of 4. */
static inline void
dp_nested_distances (float value, float weight, int period, float *distances)
{
    for (int first = 0; first < period; first += 4) {
#pragma omp simd
        for (int i = 0; i < 4; i++) {
            float step = dp_nested_step (value, first + i, period);

            distances[first + i] = weight * step * step;
        }
    }
}

void dp_nested_quantize (const DpCode *base, const guint8 *bits, const float *target,
                         const float *weights, float *point);
gboolean dp_nested_decode (const DpCode *base, const float *received,
                           const DpDecodeSettings *settings, guint8 *bits, guint *iterations);
