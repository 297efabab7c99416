/* Decides what becomes of metadata when it is stripped, or moved to another format. */
#pragma once

#include "image/metadata.h"

/* Keeps colour, density and orientation; with @bare, only what it takes to decode the picture. */
DpMetadata *dp_metadata_strip (const DpMetadata *metadata, gboolean bare);
/* Keeps what @format can hold for a picture of @n_colours, and adds each loss to @notes. */
DpMetadata *dp_metadata_translate (const DpMetadata *metadata, DpFormat format, int n_colours,
                                   GPtrArray *notes);
