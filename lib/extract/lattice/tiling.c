#include "extract/lattice/tiling.h"

#include "dsp/clones.h"

#include <math.h>
#include <string.h>

#define LEAST_SIDE 32
#define LONGEST_SIDE 256
/* The tiles that are cut out hold at most this many samples, and span at most this many a side. */
#define MOST_SAMPLES (3 << 20)
#define WIDEST_SPAN 128
/* About this many samples of the searched band are worth one that is independent. */
#define OVERSAMPLING 2.6F
/* A block speaks for the mark if it matches by more than this share of what the region does. */
#define LEAST_SHARE 0.3

static gsize
tile_area (const DpTiling *tiling)
{
    return (gsize) tiling->side * tiling->side;
}

static gsize
count_blocks (const DpTiling *tiling)
{
    return tiling->n_tiles * DP_BLOCKS_PER_TILE;
}

/* Gives the index of the first sample of a block, in its tile or in all of them. */
static gsize
block_start (const DpTiling *tiling, gsize block)
{
    gsize width = tiling->side / DP_BLOCKS_PER_SIDE;
    return (block / DP_BLOCKS_PER_SIDE * tiling->side + block % DP_BLOCKS_PER_SIDE) * width;
}

int
dp_tiling_choose_side (const DpPlane *detail, const DpGeometry *geometry, double complex middle)
{
    DpAffine lags = dp_geometry_lags (geometry, middle);
    double side =
        fmax (cabs (lags.across), cabs (lags.down)) * detail->width / creal (geometry->extent);
    return 8 * (int) ceil (fmin (fmax (side, LEAST_SIDE), LONGEST_SIDE) / 8);
}

/* Lays out the blocks of the tile at @corner. Returns whether one of them is @wanted and shown. */
static gboolean
place_blocks (const DpGeometry *geometry, double complex corner, const DpAffine *wanted,
              DpBlock *blocks)
{
    gboolean is_near = FALSE, is_shown = FALSE;
    for (int i = 0; i < DP_BLOCKS_PER_TILE; i++) {
        div_t cell = div (i, DP_BLOCKS_PER_SIDE);
        blocks[i] = (DpBlock){.place = corner + (cell.rem + 0.5 + I * (cell.quot + 0.5)) /
                                                    DP_BLOCKS_PER_SIDE};
        is_near |= dp_region_holds (wanted, blocks[i].place);
    }
    for (int i = 0; i < DP_BLOCKS_PER_TILE && is_near; i++) {
        double complex point = dp_geometry_point (geometry, blocks[i].place);
        is_shown |= dp_geometry_shows (geometry, point);
        /* The inverse may have run away outside the picture. */
        blocks[i].point = cabs (point) < 2 ? point : 0;
    }
    return is_shown;
}

static void
list_tiles (DpTiling *tiling, const DpGeometry *geometry, const DpRegion *region)
{
    GArray *corners = g_array_new (FALSE, FALSE, sizeof (double complex));
    GArray *blocks = g_array_new (FALSE, FALSE, sizeof (DpBlock));
    DpAffine wanted = dp_affine_invert (region);
    double complex middle = dp_region_middle (region);
    double complex first = floor (creal (middle)) + I * floor (cimag (middle));
    int reach = 1 + (int) fmin ((cabs (region->across) + cabs (region->down)), WIDEST_SPAN) / 2;
    for (int v = -reach; v <= reach; v++)
        for (int u = -reach; u <= reach && corners->len * tile_area (tiling) < MOST_SAMPLES; u++) {
            double complex corner = first + u + I * v;
            DpBlock laid[DP_BLOCKS_PER_TILE];
            if (place_blocks (geometry, corner, &wanted, laid)) {
                g_array_append_val (corners, corner);
                g_array_append_vals (blocks, laid, DP_BLOCKS_PER_TILE);
            }
        }
    tiling->n_tiles = corners->len;
    tiling->corners = (gpointer) g_array_free (corners, FALSE);
    tiling->blocks = (gpointer) g_array_free (blocks, FALSE);
}

/* Gives the sum of the products of two blocks, of which the second is moved by (@dx, @dy). */
DP_CLONED static float
multiply_blocks (const float *a, const float *b, int side, int dx, int dy)
{
    int width = side / DP_BLOCKS_PER_SIDE;
    float columns[LONGEST_SIDE / DP_BLOCKS_PER_SIDE] = {0}, sum = 0;
    b += dy * side + dx;
    for (int y = 0; y < width - dy; y++, a += side, b += side) {
#pragma omp simd
        for (int x = 0; x < width - dx; x++)
            columns[x] += a[x] * b[x];
    }
    for (int x = 0; x < width; x++)
        sum += columns[x];
    return sum;
}

static void
mark_inside (DpTiling *tiling, const DpRegion *region)
{
    DpAffine inverse = dp_affine_invert (region);
    for (gsize i = 0; i < count_blocks (tiling); i++)
        tiling->blocks[i].is_inside = dp_region_holds (&inverse, tiling->blocks[i].place);
}

void
dp_tiling_init (DpTiling *tiling, const DpPlane *detail, const DpGeometry *geometry, int side,
                const DpRegion *region, double margin)
{
    DpRegion wider = dp_region_widen (region, margin);
    DpSamples from = dp_plane_samples (detail);
    tiling->side = side;
    list_tiles (tiling, geometry, &wider);
    mark_inside (tiling, region);
    tiling->samples = g_new (float, tiling->n_tiles *tile_area (tiling));
    for (gsize i = 0; i < tiling->n_tiles; i++)
        dp_geometry_sample (geometry, &from, &(DpAffine){1.0 / side, I / side, tiling->corners[i]},
                            (DpWarp){.beyond = DP_BEYOND_FILL},
                            &(DpPlane){side, side, tiling->samples + i * tile_area (tiling)});
    for (gsize i = 0; i < count_blocks (tiling); i++) {
        const float *samples = tiling->samples + block_start (tiling, i);
        tiling->blocks[i].size = sqrtf (multiply_blocks (samples, samples, side, 0, 0));
    }
}

void
dp_tiling_clear (DpTiling *tiling)
{
    g_free (tiling->corners);
    g_free (tiling->blocks);
    g_free (tiling->samples);
}

DP_CLONED static void
add_record (float *sum, const float *record, gsize length, float factor)
{
#pragma omp simd
    for (gsize i = 0; i < length; i++)
        sum[i] += factor * record[i];
}

float *
dp_tiling_sum_neighbours (const DpTiling *tiling, double reach, const float *records, gsize length)
{
    float *sums = g_new0 (float, tiling->n_tiles *length);
    if (reach < DP_ANY_REACH) {
        for (gsize i = 0; i < tiling->n_tiles; i++)
            for (gsize j = 0; j < tiling->n_tiles; j++) {
                double complex lag = tiling->corners[i] - tiling->corners[j];
                if (i != j &&
                    creal (lag) * creal (lag) + cimag (lag) * cimag (lag) <= reach * reach)
                    add_record (sums + i * length, records + j * length, length, 1);
            }
        return sums;
    }
    g_autofree float *total = g_new0 (float, length);
    for (gsize i = 0; i < tiling->n_tiles; i++)
        add_record (total, records + i * length, length, 1);
    for (gsize i = 0; i < tiling->n_tiles; i++) {
        memcpy (sums + i * length, total, length * sizeof *total);
        add_record (sums + i * length, records + i * length, length, -1);
    }
    return sums;
}

/* Gives the samples, with zeros outside the region. */
static float *
keep_inside (const DpTiling *tiling)
{
    float *kept = g_memdup2 (tiling->samples, tiling->n_tiles * tile_area (tiling) * sizeof *kept);
    gsize width = tiling->side / DP_BLOCKS_PER_SIDE;
    for (gsize i = 0; i < count_blocks (tiling); i++)
        for (gsize y = 0; y < width && !tiling->blocks[i].is_inside; y++)
            memset (kept + block_start (tiling, i) + y * tiling->side, 0, width * sizeof *kept);
    return kept;
}

DpPlane *
dp_tiling_stack (const DpTiling *tiling)
{
    DpPlane *stack = dp_plane_new (tiling->side, tiling->side);
    g_autofree float *kept = keep_inside (tiling);
    for (gsize i = 0; i < tiling->n_tiles; i++)
        add_record (stack->data, kept + i * tile_area (tiling), tile_area (tiling), 1);
    return stack;
}

/* The @reference of block @index has that @energy, and a mark of that @size. */
static void
compare_block (DpTiling *tiling, gsize index, const float *reference, float size, float energy)
{
    DpBlock *block = &tiling->blocks[index];
    const float *own = tiling->samples + block_start (tiling, index);
    int side = tiling->side;
    float across =
        multiply_blocks (own, reference, side, 1, 0) - multiply_blocks (reference, own, side, 1, 0);
    float down =
        multiply_blocks (own, reference, side, 0, 1) - multiply_blocks (reference, own, side, 0, 1);
    block->match = multiply_blocks (own, reference, side, 0, 0);
    block->pull = (across + I * down) / 2;
    block->expected = block->size * MAX (size, 0);
    block->variance = OVERSAMPLING * DP_BLOCKS_PER_TILE / (float) tile_area (tiling) * block->size *
                      block->size * MAX (energy, 0);
}

double
dp_tiling_compare_neighbours (DpTiling *tiling, double reach)
{
    g_autofree float *kept = keep_inside (tiling);
    g_autofree float *references =
        dp_tiling_sum_neighbours (tiling, reach, kept, tile_area (tiling));
    g_autofree float *own = g_new0 (float, 2 * count_blocks (tiling));
    for (gsize i = 0; i < count_blocks (tiling); i++) {
        own[2 * i] = tiling->blocks[i].is_inside ? tiling->blocks[i].size : 0;
        own[2 * i + 1] = own[2 * i] * own[2 * i];
    }
    g_autofree float *around =
        dp_tiling_sum_neighbours (tiling, reach, own, 2 * DP_BLOCKS_PER_TILE);

    double match = 0, variance = 1e-20;
    for (gsize i = 0; i < count_blocks (tiling); i++) {
        compare_block (tiling, i, references + block_start (tiling, i), around[2 * i],
                       around[2 * i + 1]);
        if (tiling->blocks[i].is_inside) {
            match += tiling->blocks[i].match;
            variance += tiling->blocks[i].variance;
        }
    }
    /* Each pair of blocks was counted twice. */
    return match / sqrt (2 * variance);
}

void
dp_tiling_compare_with (DpTiling *tiling, const DpPlane *reference)
{
    for (gsize i = 0; i < count_blocks (tiling); i++)
        compare_block (tiling, i, reference->data + block_start (tiling, i % DP_BLOCKS_PER_TILE), 1,
                       1);
}

double
dp_tiling_strength (const DpTiling *tiling)
{
    double match = 0, expected = 1e-20;
    for (const DpBlock *block = tiling->blocks; block < tiling->blocks + count_blocks (tiling);
         block++)
        if (block->is_inside) {
            match += block->match;
            expected += block->expected;
        }
    return match / expected;
}

void
dp_tiling_fit_region (DpTiling *tiling, DpRegion *region)
{
    g_autofree DpVote *votes = g_new (DpVote, count_blocks (tiling));
    double least = LEAST_SHARE * dp_tiling_strength (tiling);
    for (gsize i = 0; i < count_blocks (tiling); i++) {
        const DpBlock *block = &tiling->blocks[i];
        /* The factor of the block's size holds its vote down where the picture is blank, or ends.
         */
        double weight = block->size * block->expected / (block->variance + 1e-20);
        votes[i] =
            (DpVote){block->place, (float) ((block->match - least * block->expected) * weight)};
    }
    if (dp_region_fit (votes, count_blocks (tiling), 1.0 / DP_BLOCKS_PER_SIDE, region))
        mark_inside (tiling, region);
}
