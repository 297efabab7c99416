#include "mark/grid/packing.h"

#include "mark/grid/header.h"

#include <math.h>

#define TILTS_PER_POWER 4

/* JPEG's luma table, by rank. */
static const guint8 quantizer_steps[DP_N_BLOCK_RANKS] = {
    10, 11, 12, 12, 13, 14, 14, 14, 16, 16, 17,  18,  19,  22,  22,  24,  24,  24,  26,  29,  35,
    37, 40, 40, 49, 51, 51, 55, 55, 56, 56, 57,  58,  60,  61,  62,  64,  64,  68,  69,  72,  77,
    78, 80, 81, 87, 87, 92, 92, 95, 98, 99, 100, 101, 103, 103, 103, 104, 109, 112, 113, 120, 121};

void
dp_packing_init (DpPacking *packing, const DpFrame *frame, gsize n, guint tilt)
{
    int header_ranks = dp_frame_header_band (frame).high, rank = 0;
    double n_blocks = (double) frame->columns * frame->rows, left = (double) n, mean_log = 0;
    double n_taken = (double) dp_header_count_sites (frame) / header_ranks;

    *packing = (DpPacking){0};
    for (; rank < DP_N_BLOCK_RANKS && left > 0.5; rank++) {
        double count = MIN (n_blocks - (rank < header_ranks ? n_taken : 0), left);
        packing->shares[rank] = count / (double) n;
        mean_log += packing->shares[rank] * log (quantizer_steps[rank]);
        left -= count;
    }
    packing->band.high = rank;
    /* Under some keys the body reaches one rank further. */
    for (rank = 0; rank < DP_N_BLOCK_RANKS; rank++)
        packing->noise_factors[rank] =
            exp ((log (quantizer_steps[rank]) - mean_log) * tilt / TILTS_PER_POWER);
}

DpProjection *
dp_packed_projection_new (gsize n, const DpProjection *taken, DpStream *stream)
{
    const DpFrame *frame = &taken->frame;
    guint32 n_blocks = (guint32) frame->columns * frame->rows;
    guint64 n_free[DP_N_BLOCK_RANKS], n_last = n;
    guint last = 0;

    for (int rank = 0; rank < DP_N_BLOCK_RANKS; rank++)
        n_free[rank] = n_blocks;
    for (gsize i = 0; i < taken->n_sites; i++)
        n_free[taken->sites[i] % 64]--;
    for (; n_last > n_free[last]; last++)
        n_last -= n_free[last];

    /* The sites of the last rank are evenly spread over those that are free. */
    DpSite *sites = g_new (DpSite, n);
    guint64 n_passed = 0;
    gsize count = 0, next_taken = 0;
    for (guint32 block = 0; block < n_blocks; block++)
        for (guint rank = 0; rank <= last; rank++) {
            DpSite site = 64 * block + rank;
            while (next_taken < taken->n_sites && taken->sites[next_taken] < site)
                next_taken++;
            if (next_taken < taken->n_sites && taken->sites[next_taken] == site)
                continue;
            if (rank < last || n_passed++ * n_last % n_free[last] < n_last)
                sites[count++] = site;
        }
    g_assert (count == n);
    return dp_projection_deal (frame, sites, n, n, stream);
}
