/* The envelope: a message padded, authenticated and encrypted, as bits for a code. */
#pragma once

#include "dirtypaper.h"

/* The version of the format that most marks have. Format 2 adds a layer in colour to a tiled mark,
 * tiles for long messages, and the packed body of a native mark. */
#define DP_MARK_VERSION 1
#define DP_COLOUR_VERSION 2
#define DP_LONG_TILE_VERSION 2
#define DP_PACKED_VERSION 2
/* A header of any later version is reported as too new. */
#define DP_NEWEST_VERSION 2

/* An envelope is at least this much longer than its message. */
#define DP_ENVELOPE_OVERHEAD 8

/* Seals @message in @size bytes, and returns their 8 * @size bits, one to a byte. */
guint8 *dp_envelope_seal (const DpKey *key, GBytes *message, gsize size);
/* Returns the message, or NULL. Bits not sealed with @key pass with a chance below 2^-56. */
GBytes *dp_envelope_open (const DpKey *key, const guint8 *bits, gsize size);

/* A header gives an envelope's size as one of 2^9 classes: every size up to 64 bytes, then 32
 * classes to the octave. */
#define DP_SIZE_CLASS_BITS 9

gsize dp_size_of_class (guint size_class);
/* Returns the smallest class that holds @size bytes, or at least 2^9 if none does. */
guint dp_class_of_size (gsize size);
