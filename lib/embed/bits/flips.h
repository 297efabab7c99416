/* Writing a mark into host bits, one to a byte. */
#pragma once

#include "mark/bits/body.h"

/* Gives the shortest length that all but always stands @flip_rate, or else the longest. */
guint dp_bits_header_length (double flip_rate);
void dp_bits_header_write (const DpBitsHeader *header, const DpBitSites *sites, guint8 *host);
/* Writes the header and the body. */
void dp_bits_write (const DpBitsBody *body, const DpKey *key, GBytes *message, guint8 *host,
                    gsize n_host_bits, guint n_threads);
