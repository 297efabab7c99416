/* The reading half of dp_bits_layout. */
#pragma once

#include "embed/writer.h"

gboolean dp_bits_search (DpSearch *search);
DpImage *dp_bits_erase (const DpSearch *search, GError **error);

/* How many times more flips than @flip_rate a mark of this @threshold stands, in dB. */
double dp_bits_margin_db (double threshold, double flip_rate);
