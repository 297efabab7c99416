/* The tables and pictures of this folder. */
#pragma once

#include "dirtypaper.h"

/* Of marks.tsv. */
enum {
    FIELD_CLEAN,
    FIELD_DAMAGED,
    FIELD_SIZE,
    FIELD_BYTES,
    FIELD_LAYOUT,
    FIELD_SCHEME,
    FIELD_PLAN,
    FIELD_DAMAGE,
    N_FIELDS
};

/* Each row is an array of its fields. */
GPtrArray *read_table (const char *name, guint n_fields);
char *picture_path (const char *name);
DpKey *vector_key (void);
GBytes *vector_message (char *const *row);

static inline gboolean
has_colour_layer (char *const *row)
{
    return g_str_has_prefix (row[FIELD_CLEAN], "colour-layer");
}

static inline gboolean
is_packed (char *const *row)
{
    return g_str_has_prefix (row[FIELD_CLEAN], "packed");
}
