/* One search for a mark, and what it found. */
#pragma once

#include "image/image.h"

#define DP_MARK_VERSION 1

/* A search tries at most 2^10 envelopes, so it accepts a wrong one with a chance below 2^-46. */
#define DP_MAX_ENVELOPES 1024

/* Margins are reported up to this, past which the noise is too small to measure. */
#define DP_MAX_MARGIN_DB 20.0

typedef struct {
    GBytes *message;    /* NULL until one is found */
    guint format;       /* also set, with no message, by a sure header of a newer format */
    const char *layout; /* static strings */
    const char *scheme;
    char *correction; /* what had to be undone, in words; NULL for nothing */
    double margin_db; /* how much more noise the mark would have stood */
    gpointer detail;  /* the layout's own, for erasing; one block, freed with g_free */
} DpFinding;

typedef struct {
    const DpImage *image;
    const DpPlane *luma; /* the image's; may be NULL until dp_search_luma is called */
    const DpKey *key;
    guint n_threads;
    gint n_envelopes;
    DpPlane *own_luma;
    DpPlane *spectrum; /* of the luma, once a layout has needed it */
    DpFinding finding;
} DpSearch;

/* A large plane costs more to allocate than to search, so it is made when it is first needed. */
const DpPlane *dp_search_luma (DpSearch *search);
/* Frees all but the finding. */
void dp_search_end (DpSearch *search);

/* The only way from a decoder's bits to a message: opens an envelope of @size bytes, and counts
 * the attempt. NULL if it is not authentic. Threads may call it at once. */
GBytes *dp_search_open (DpSearch *search, const guint8 *bits, gsize size);

void dp_finding_clear (DpFinding *finding);
