/* The blind search for a mark in host bits. A finding's location is its DpBitsBody. */
#pragma once

#include "extract/search.h"
#include "mark/bits/body.h"

gboolean dp_bits_search (DpSearch *search);

/* Returns whether there is a header of the length that @sites give it. Other bits pass with a
 * chance below 2^-30. */
gboolean dp_bits_header_read (DpBitsHeader *header, const DpBitSites *sites, const guint8 *host);
