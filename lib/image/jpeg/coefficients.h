/* A JPEG's quantized DCT coefficients, which can be changed and written back with no other loss. */
#pragma once

#include "dsp/block.h"
#include "image/internal.h"

#define DP_MAX_COMPONENTS 4
/* This is the largest magnitude that 8-bit JPEG can code. DC may also be -1024. */
#define DP_MAX_COEFFICIENT 1023

typedef gint16 DpBlock[DP_BLOCK_AREA]; /* row by row, not in zigzag order */

typedef struct {
    int id, h_sampling, v_sampling;
    int width, height;            /* in samples */
    int blocks_wide, blocks_high; /* including those that pad the last MCUs */
    guint16 steps[DP_BLOCK_AREA];
    DpBlock *blocks;
} DpComponent;

typedef enum {
    DP_SPACE_LUMA, /* grey or YCbCr: the first component is luma */
    DP_SPACE_RGB,
    DP_SPACE_CMYK,
    DP_SPACE_YCCK,
} DpSpace;

/* A copy by assignment shares the blocks, and may be given others of its own. */
typedef struct {
    DpSpace space;
    gboolean progressive, arithmetic;
    guint restart_interval;
    int n_components;
    DpComponent components[DP_MAX_COMPONENTS];
} DpCoefficients;

/* Unless @n_blocks is 0, decodes little more than that many blocks of the first component. Its
 * height is then that of the rows that were read, and the other components are of no use. */
DpCoefficients *dp_coefficients_read (const DpImage *jpeg, gsize n_blocks, GError **error);
void dp_coefficients_free (DpCoefficients *coefficients);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpCoefficients, dp_coefficients_free)

/* Makes a JPEG of @coefficients, with the size and metadata of @like. */
DpImage *dp_coefficients_write (const DpCoefficients *coefficients, const DpImage *like,
                                GError **error);

/* Gives @component new blocks of zeros, without freeing the old. Fails if memory is short. */
gboolean dp_component_allocate (DpComponent *component);

static inline gint16 *
dp_component_block (const DpComponent *component, int column, int row)
{
    return component->blocks[(gsize) row * component->blocks_wide + column];
}

/* Counts the blocks that it takes to cover @n_samples. */
static inline int
dp_count_blocks (int n_samples)
{
    return (n_samples + DP_BLOCK_SIDE - 1) / DP_BLOCK_SIDE;
}
