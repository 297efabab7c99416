/* A parsed chain of attack steps. */
#pragma once

#include "image/image.h"

typedef struct DpChain DpChain;

/* What a chain does to a mark. Only the tiled layout survives the last two. */
typedef enum {
    DP_HARM_VALUES = 1 << 0, /* compression, noise, tone, colour, blur, flattening */
    DP_HARM_BITS = 1 << 1,   /* bsc */
    DP_HARM_TURN = 1 << 2,   /* mirroring and quarter turns */
    DP_HARM_SCALE = 1 << 3,  /* resize, fit, stretch */
    DP_HARM_CUT = 1 << 4,    /* crop, cutout, cover */
    DP_HARM_WARP = 1 << 5,   /* turns by other angles, perspective, paste, invert, camera */
} DpHarm;

DpChain *dp_chain_parse (const char *text, GError **error);
void dp_chain_free (DpChain *chain);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpChain, dp_chain_free)

const char *dp_chain_text (const DpChain *chain);
/* The union of its steps' DpHarm; 0 for "none". */
guint dp_chain_harm (const DpChain *chain);
/* Tells whether one of its steps has that @name. */
gboolean dp_chain_has_step (const DpChain *chain, const char *name);
/* The share of bits that its bsc steps flip between them. */
double dp_chain_flip_rate (const DpChain *chain);
/* The least scale, at most 1, that its steps bring a picture of that size to. */
double dp_chain_scale (const DpChain *chain, int width, int height);
/* Gives the share of each side that its crops keep. */
double dp_chain_kept_side (const DpChain *chain);
/* Gives the chain without the steps that do any of @harm. */
DpChain *dp_chain_without (const DpChain *chain, guint harm);
/* The chain as a cruder program would run it, with a bilinear resampler; NULL if it resamples
 * nothing, or names its filters. */
DpChain *dp_chain_cruder (const DpChain *chain);
/* The chain with mozjpeg in place of each jpeg step; NULL if it has none. */
DpChain *dp_chain_with_mozjpeg (const DpChain *chain);

DpImage *dp_chain_apply (const DpChain *chain, const DpImage *image, guint64 seed, GError **error);

/* Parses an attack list into its DpChain. */
GPtrArray *dp_chains_parse (const char *list, GError **error);
/* Tells whether a valid @list has every chain of @preset. */
gboolean dp_list_covers (const char *list, const char *preset);
/* Gives the attack list that names @chains. */
char *dp_chains_text (const GPtrArray *chains);
/* Gives the union of the DpHarm of @chains. */
guint dp_chains_harm (const GPtrArray *chains);
/* Tells whether the chain leaves squares no longer square, or a picture among other content. */
gboolean dp_chain_bends (const DpChain *chain);
