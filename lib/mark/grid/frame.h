/* A frame names the DCT coefficients, or sites, that a mark may use.
 *
 * A native frame has those of the picture's 8 by 8 blocks, ranked by JPEG's luma table. A scaled
 * frame has those of the whole plane, which keep their indices when the picture is resized; they
 * are ranked in elliptical levels, each enclosing 2^(1/4) times as many as the last. A band is a
 * range of ranks. Everything here is integer arithmetic, and part of the format. */
#pragma once

#include <glib.h>

#define DP_BLOCK 8
#define DP_N_RINGS 10
#define DP_MAX_ASPECT 8
#define DP_N_RANKS 80
#define DP_N_BLOCK_RANKS (DP_BLOCK * DP_BLOCK - 1)

typedef struct {
    gboolean scaled;
    int columns, rows; /* native: whole blocks across and down */
    int ring;          /* scaled: each has twice the sites of the last */
    int aspect;        /* scaled: width over height is about 2^(aspect / 2) */
} DpFrame;

typedef struct {
    int low, high; /* high is excluded */
} DpBand;

/* A native site is 64 * block + rank, a scaled one 65536 * v + u. */
typedef guint32 DpSite;

/* This lists the place, 8 * v + u, of each rank in a block. */
extern const guint8 dp_block_order[DP_N_BLOCK_RANKS];

DpFrame dp_frame_native (int width, int height);
DpFrame dp_frame_scaled (int ring, int aspect);
/* Returns the aspect class nearest to a picture's shape. */
int dp_aspect_of (int width, int height);
/* Tells frames apart in the index of a keyed stream. */
guint dp_frame_number (const DpFrame *frame);

DpBand dp_frame_header_band (const DpFrame *frame);
int dp_frame_count_bands (const DpFrame *frame);
DpBand dp_frame_band (const DpFrame *frame, int index);

gsize dp_band_count (const DpFrame *frame, DpBand band);
/* Replaces @n rising places in the band's rising list of sites by those sites. */
void dp_band_locate (const DpFrame *frame, DpBand band, DpSite *places, gsize n);
/* Gives the size of the spectrum that holds a scaled frame's levels below @level. */
void dp_level_extent (int aspect, int level, int *columns, int *rows);

/* The squares of a site's two frequencies; their sum is near 1 at the header band's edge. */
typedef struct {
    float x, y;
} DpSquares;

void dp_frame_squares (const DpFrame *frame, const DpSite *sites, gsize n, DpSquares *squares);
