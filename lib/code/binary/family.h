/* The binary codes that pictures use, each at any length. A mark's header holds the code's number,
 * so numbers and constructions are part of the format. */
#pragma once

#include "code/binary/binary.h"

/* Returns NULL past the last code. */
const DpBinaryDesign *dp_binary_family_design (guint code);
/* Returns the number of samples in a block of @k bits. */
gsize dp_binary_family_length (guint code, gsize k);
/* Returns the flip rate at which about 1% of the blocks of @k bits are lost. */
double dp_binary_family_threshold (guint code, gsize k);
