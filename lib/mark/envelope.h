/* The envelope: a message padded, authenticated and encrypted, as bits for a code. */
#pragma once

#include "dirtypaper.h"

/* An envelope is at least this much longer than its message. */
#define DP_ENVELOPE_OVERHEAD 8

/* Seals @message in @size bytes, and returns their 8 * @size bits, one to a byte. */
guint8 *dp_envelope_seal (const DpKey *key, GBytes *message, gsize size);
/* The message, or NULL. Bits that were not sealed with @key pass with a chance below 2^-56. */
GBytes *dp_envelope_open (const DpKey *key, const guint8 *bits, gsize size);
