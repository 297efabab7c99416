/* Shortened Reed-Solomon codes on 16-bit words.
 *
 * The field is GF(2)[x] modulo x^16 + x^12 + x^3 + x + 1, and a is x. A codeword, read from its
 * highest power down, is a polynomial with the roots a^1 to a^(2t). Its last 2t words are the
 * parity, and it has at most 65,535 in all. */
#pragma once

#include <glib.h>

typedef struct DpReedSolomon DpReedSolomon;

/* Makes a code that mends up to @t wrong words. */
DpReedSolomon *dp_reed_solomon_new (guint t);
void dp_reed_solomon_free (DpReedSolomon *code);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpReedSolomon, dp_reed_solomon_free)

/* Sets the parity among these @n words. */
void dp_reed_solomon_encode (const DpReedSolomon *code, guint16 *words, gsize n);
/* Returns FALSE, with nothing changed, if no codeword is within t words. */
gboolean dp_reed_solomon_mend (const DpReedSolomon *code, guint16 *words, gsize n);
