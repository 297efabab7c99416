/* A model of mozjpeg: its quantization table, and a trellis quantizer, which takes for each block
 * the levels that cost least in bits and error together. The file is sequential, where mozjpeg's is
 * progressive; that changes its size, and none of its pixels. */
#include "attack/step.h"
#include "image/jpeg/coefficients.h"
#include "image/jpeg/jpeg.h"

#include <math.h>
#include <string.h>

/* A symbol is a run of zeros, times this, plus the number of bits of the level that ends it. */
#define N_SIZES 16
#define N_RUNS 16
#define END_OF_BLOCK 0x00
#define SIXTEEN_ZEROS 0xF0
#define LONGEST_CODE 16
#define LARGEST_STEP 255

/* An error of one step costs this many bits in a flat block, and half as many in a block whose AC
 * coefficients have this mean square. Both follow from mozjpeg's defaults. */
#define FLAT_BITS_PER_STEP 19.03F
#define HALVING_POWER 1448.2F

/* Nicolas Robidoux's table for quality 50, which mozjpeg takes for luma and chroma alike. */
static const guint16 base_steps[DP_BLOCK_SIDE][DP_BLOCK_SIDE] = {
    {16, 16, 16, 18, 25, 37, 56, 85},      {16, 17, 20, 27, 34, 40, 53, 75},
    {16, 20, 24, 31, 43, 62, 91, 135},     {18, 27, 31, 40, 53, 74, 106, 156},
    {25, 34, 43, 53, 69, 94, 131, 189},    {37, 40, 62, 74, 94, 124, 169, 238},
    {56, 53, 91, 106, 131, 169, 226, 311}, {85, 75, 135, 156, 189, 238, 311, 418},
};

typedef struct {
    float inverse_steps[DP_BLOCK_AREA];
    float code_bits[N_RUNS * N_SIZES]; /* of each symbol */
} Quantizer;

/* The AC coefficients of a block that do not round to zero, in zigzag order, from index 1. Index 0
 * stands for the start of the block. */
typedef struct {
    int n;
    int places[DP_BLOCK_AREA];
    float values[DP_BLOCK_AREA]; /* magnitudes, in steps */
} Survivors;

static void
find_survivors (const Quantizer *quantizer, const gint16 *block, Survivors *survivors)
{
    int n = 1;

    survivors->places[0] = 0;
    for (int place = 1; place < DP_BLOCK_AREA; place++) {
        int k = dp_zigzag[place];
        survivors->places[n] = place;
        survivors->values[n] = (float) ABS (block[k]) * quantizer->inverse_steps[k];
        n += survivors->values[n] >= 0.5F;
    }
    survivors->n = n;
}

static int
round_level (float value)
{
    return (int) (value + 0.5F);
}

/* Sets the lengths of a code that is fitted to what plain rounding would give. */
static void
fit_code (Quantizer *quantizer, const DpBlock *blocks, gsize n_blocks)
{
    double counts[N_RUNS * N_SIZES] = {0}, total = 0;
    Survivors survivors;

    for (gsize b = 0; b < n_blocks; b++) {
        find_survivors (quantizer, blocks[b], &survivors);
        for (int i = 1; i < survivors.n; i++) {
            int run = survivors.places[i] - survivors.places[i - 1] - 1, n_long = run / N_RUNS;
            counts[SIXTEEN_ZEROS] += n_long;
            counts[run % N_RUNS * N_SIZES +
                   (int) g_bit_storage (round_level (survivors.values[i]))]++;
            total += 1 + n_long;
        }
        /* A progressive scan codes a row of empty blocks as almost nothing. */
        counts[END_OF_BLOCK] += survivors.n > 1;
        total += survivors.n > 1;
    }
    for (int symbol = 0; symbol < N_RUNS * N_SIZES; symbol++)
        quantizer->code_bits[symbol] =
            (float) CLAMP (log2 ((total + 1) / (counts[symbol] + 1)), 1, LONGEST_CODE);
}

static float
weigh_errors (const gint16 *block)
{
    int power = 0;

    for (int k = 1; k < DP_BLOCK_AREA; k++)
        power += block[k] * block[k];
    return FLAT_BITS_PER_STEP / (1 + (float) power / (DP_BLOCK_AREA - 1) / HALVING_POWER);
}

/* The best way to code a block up to a survivor that is kept. */
typedef struct {
    float cost; /* in bits, less the cost of making all of that zero */
    int level, previous;
} Node;

/* A survivor may be rounded, or lowered to the largest level of any smaller size. */
static Node
find_node (const Quantizer *quantizer, const Survivors *survivors, const Node *nodes, int i,
           float weight)
{
    float value = survivors->values[i];
    int rounded = round_level (value);
    Node best = {INFINITY, 0, 0};

    for (int size = (int) g_bit_storage (rounded); size > 0; size--) {
        int level = MIN (rounded, (1 << size) - 1);
        float own = (float) size + weight * (float) level * ((float) level - 2 * value);
        for (int j = 0; j < i; j++) {
            int run = survivors->places[i] - survivors->places[j] - 1, n_long = run / N_RUNS;
            float cost = nodes[j].cost + own + quantizer->code_bits[run % N_RUNS * N_SIZES + size] +
                         (float) n_long * quantizer->code_bits[SIXTEEN_ZEROS];
            if (cost < best.cost)
                best = (Node){cost, level, j};
        }
    }
    return best;
}

/* Replaces the coefficients of @block with their levels. */
static void
quantize_block (const Quantizer *quantizer, gint16 *block)
{
    Survivors survivors;
    Node nodes[DP_BLOCK_AREA];
    DpBlock levels = {(gint16) lrintf ((float) block[0] * quantizer->inverse_steps[0])};
    float weight = weigh_errors (block), least = quantizer->code_bits[END_OF_BLOCK];
    int last = 0;

    find_survivors (quantizer, block, &survivors);
    nodes[0] = (Node){0, 0, 0};
    for (int i = 1; i < survivors.n; i++) {
        nodes[i] = find_node (quantizer, &survivors, nodes, i, weight);
        gboolean is_full = survivors.places[i] == DP_BLOCK_AREA - 1;
        float cost = nodes[i].cost + (is_full ? 0 : quantizer->code_bits[END_OF_BLOCK]);
        if (cost < least) {
            least = cost;
            last = i;
        }
    }
    for (int i = last; i > 0; i = nodes[i].previous) {
        int k = dp_zigzag[survivors.places[i]];
        levels[k] = (gint16) (block[k] < 0 ? -nodes[i].level : nodes[i].level);
    }
    memcpy (block, levels, sizeof levels);
}

/* The steps of @component must be 1. */
static void
quantize_component (DpComponent *component, int quality)
{
    int percent = quality < 50 ? 5000 / quality : 200 - 2 * quality;
    gsize n_blocks = (gsize) component->blocks_wide * component->blocks_high;
    Quantizer quantizer;

    for (int k = 0; k < DP_BLOCK_AREA; k++) {
        int step = (base_steps[k / DP_BLOCK_SIDE][k % DP_BLOCK_SIDE] * percent + 50) / 100;
        component->steps[k] = (guint16) CLAMP (step, 1, LARGEST_STEP);
        quantizer.inverse_steps[k] = 1 / (float) component->steps[k];
    }
    fit_code (&quantizer, (const DpBlock *) component->blocks, n_blocks);
    for (gsize b = 0; b < n_blocks; b++)
        quantize_block (&quantizer, component->blocks[b]);
}

/* libjpeg at quality 100 does the colour conversion, the subsampling and the transform. */
DpImage *
dp_step_mozjpeg (const DpImage *image, const DpStep *step, GError **error)
{
    if (MAX (image->width, image->height) > DP_MAX_JPEG_SIDE)
        return dp_step_jpeg (image, step, error);

    g_autoptr (DpImage) fine = dp_step_jpeg (image, &(DpStep){.value = 100}, error);
    g_autoptr (DpCoefficients) coefficients = fine ? dp_coefficients_read (fine, 0, error) : NULL;
    if (!coefficients)
        return NULL;
    for (int c = 0; c < coefficients->n_components; c++)
        quantize_component (&coefficients->components[c], (int) step->value);
    return dp_coefficients_write (coefficients, fine, error);
}
