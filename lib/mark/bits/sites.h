/* The host bits in a keyed order, in which they are called sites. The header takes the first sites
 * and the body those after it; the rest stay as they are.
 *
 * The body is scattered over the whole picture. The header is scattered over its front, the first
 * DP_BITS_FRONT host bits, so an unmarked JPEG is dismissed on its top rows. */
#pragma once

#include "mark/key.h"

#define DP_BITS_FRONT 32768
#define DP_SHUFFLE_ROUNDS 6

/* A permutation of the numbers below n that needs no table. */
typedef struct {
    guint32 n;
    guint low_bits, high_bits;
    guint32 round_keys[DP_SHUFFLE_ROUNDS];
} DpShuffle;

typedef struct {
    const DpKey *key;
    guint32 header_length;
    DpShuffle front, body;
} DpBitSites;

/* Sites that one codeword takes, and the keyed stream that dithers them. */
typedef struct {
    gsize first, n;
    const char *purpose;
    guint64 index;
} DpBitRun;

static inline gsize
dp_bit_sites_count (gsize n_host_bits)
{
    return MIN (n_host_bits, 1U << 31);
}

/* For the header's sites it is enough to count the host bits of the front. */
DpBitSites dp_bit_sites (const DpKey *key, gsize n_host_bits, guint header_length);
/* Returns the number of the host bit at @site. */
guint32 dp_bit_site (const DpBitSites *sites, guint32 site);

/* Returns the run's bits of @host plus their dither, as samples for a code. */
float *dp_bit_run_read (const DpBitSites *sites, const DpBitRun *run, const guint8 *host);
