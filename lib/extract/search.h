/* One search for a mark, and what it found. */
#pragma once

#include "base/progress.h"
#include "extract/lattice/scout.h"
#include "extract/margin.h"
#include "extract/planes.h"

/* A search opens at most 2^13 envelopes, so it accepts a wrong one with a chance below 2^-43. Each
 * of the two tiled readers keeps to a quarter of them, and the others together to less. The last
 * quarter is for list decoding. A picture that was straightened, or lined up with its original, is
 * searched within the same count. */
#define DP_MAX_ENVELOPES 8192
#define DP_ENVELOPES_PER_READER (DP_MAX_ENVELOPES / 4)
/* List decoding is slow, so a search gives it up after so many failures. */
#define DP_MAX_FAILED_LISTS 9

/* Each has a reader and a writer. The grid's are for the native and the scaled layout. */
typedef enum {
    DP_LAYOUT_BITS,
    DP_LAYOUT_GRID,
    DP_LAYOUT_TILED,
    DP_N_LAYOUTS
} DpLayout;

typedef enum {
    DP_EFFORT_FULL,
    DP_EFFORT_FLAT,  /* no perspective, lens or lost edge is guessed at */
    DP_EFFORT_QUICK, /* only the cheap readers run */
} DpEffort;

typedef struct {
    GBytes *message; /* NULL until one is found */
    guint version;   /* also set, with no message, by a sure header of a newer version */
    DpLayout layout;
    const char *layout_name, *scheme; /* static strings */
    char *correction;                 /* what had to be undone, in words; NULL for nothing */
    double margin_db;
    double tile_size; /* in pixels; 0 if there are no tiles */
    DpArea region; /* the pixels that hold the mark; a reader may leave it empty for all of them */
    gpointer location; /* where the mark lies, in the layout's terms; freed with g_free */
} DpFinding;

void dp_finding_clear (DpFinding *finding);

typedef struct {
    DpPlanes *planes;
    const DpKey *key;
    guint n_threads;
    guint n_envelopes, n_failed_lists;
    DpEffort effort;
    gboolean wants_all;    /* the search goes on past a message */
    gboolean skips_region; /* a finding's region may be left as the reader first guessed it */
    double wanted_db; /* a message that is read with less margin is read again with more layers */
    DpScout *scout;   /* of the planes; if it is NULL, the search has one of its own */
    DpProgress *progress; /* or NULL */
    DpFinding finding;
    GSList *kept;  /* with wants_all: each DpFinding, in order, even if its message is not new */
    GError *error; /* the first failure of any reader */
} DpSearch;

/* Frees the findings and the error. */
void dp_search_clear (DpSearch *search);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DpSearch, dp_search_clear)

/* Opens an envelope of @size bytes, and counts the attempt. This is the only way from a decoder's
 * bits to a message. Returns NULL if they are not authentic. */
GBytes *dp_search_open (DpSearch *search, const guint8 *bits, gsize size);
/* Call this when dp_code_decode gave @bits that did not open. It opens the candidates of the code's
 * list decoder, if there is one and the search can afford it. On success @bits are the message's.
 */
GBytes *dp_search_open_list (DpSearch *search, const DpCode *code, const float *received,
                             const DpDecodeSettings *settings, guint8 *bits, gsize size);
/* Call this when the finding has a message. Returns whether the search is over; if it is not, the
 * finding has moved to those that are kept. */
gboolean dp_search_keep (DpSearch *search);
/* Reports that a further @part of the search is done. Returns FALSE once it is cancelled, which is
 * then the search's error. */
gboolean dp_search_advance (DpSearch *search, double part);
/* Takes @error, unless that is NULL. The search goes on, since another reader may find the mark. */
void dp_search_fail (DpSearch *search, GError *error);
