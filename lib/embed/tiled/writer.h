/* The tiled layout's side of embedding; see DpLayout. */
#pragma once

#include "embed/writer.h"

gpointer dp_tile_writer_new (const DpJob *job, GError **error);
void dp_tile_writer_free (gpointer data);
gsize dp_tile_estimate_capacity (gpointer writer, const DpBudget *budget);
DpImage *dp_tile_write (gpointer data, GBytes *message, const DpBudget *budget, GError **error);
