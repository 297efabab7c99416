/* The header: 20 bits in a convolutional code of one of four lengths. It has no checksum, since
 * bits that are no header lie far from every codeword. */
#pragma once

#include "mark/bits/sites.h"

typedef struct {
    guint version, code, size_class;
    guint length; /* in sites */
} DpBitsHeader;

/* The shortest length that all but always stands @flip_rate, or else the longest. */
guint dp_bits_header_length (double flip_rate);
void dp_bits_header_write (const DpBitsHeader *header, const DpBitSites *sites, guint8 *host);
/* Whether there is a header of the length that @sites give it. Other bits pass with a chance below
 * 2^-30. */
gboolean dp_bits_header_read (DpBitsHeader *header, const DpBitSites *sites, const guint8 *host);

#define DP_BITS_SHORTEST_HEADER 128
#define DP_BITS_LONGEST_HEADER 1024
