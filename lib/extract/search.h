/* One search for a mark, and what it found. */
#pragma once

#include "extract/margin.h"
#include "extract/planes.h"

/* A search opens at most 2^10 envelopes, so it accepts a wrong one with a chance below 2^-46. */
#define DP_MAX_ENVELOPES 1024

/* Each has a reader and a writer. The grid's are for the native and the scaled layout. */
typedef enum {
    DP_LAYOUT_BITS,
    DP_LAYOUT_GRID,
    DP_LAYOUT_TILED,
    DP_N_LAYOUTS
} DpLayout;

typedef struct {
    GBytes *message; /* NULL until one is found */
    guint version;   /* also set, with no message, by a sure header of a newer version */
    DpLayout layout;
    const char *layout_name, *scheme; /* static strings */
    char *correction;                 /* what had to be undone, in words; NULL for nothing */
    double margin_db;
    gpointer location; /* where the mark lies, in the layout's terms; freed with g_free */
} DpFinding;

typedef struct {
    DpPlanes *planes;
    const DpKey *key;
    guint n_threads;
    guint n_envelopes;
    DpFinding finding;
    GError *error; /* the first failure of any reader */
} DpSearch;

/* Frees the finding and the error. */
void dp_search_clear (DpSearch *search);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DpSearch, dp_search_clear)

/* Opens an envelope of @size bytes, and counts the attempt. This is the only way from a decoder's
 * bits to a message. Returns NULL if they are not authentic. */
GBytes *dp_search_open (DpSearch *search, const guint8 *bits, gsize size);
/* Takes @error, unless that is NULL. The search goes on, since another reader may find the mark. */
void dp_search_fail (DpSearch *search, GError *error);
