/* What libheif does not tell of a file's boxes, or gets wrong in them. */
#pragma once

#include "image/box.h"
#include "image/internal.h"

/* The boxes point into the file. */
typedef struct {
    gboolean is_truncated, has_items, has_movie, has_tone_map, is_av1, is_grey;
    DpChroma chroma;
    DpBox config; /* the codec's */
    gboolean is_cropped;
    int orientation;                 /* EXIF's number for the primary picture's turn and mirror */
    gboolean crops_late;             /* A crop follows those, so they cannot be put off. */
    guint32 most_width, most_height; /* the size of the largest picture */
    DpBox nclx;                      /* the primary picture's, after its type; it may be empty */
    const char *losses[8];           /* sentences for what is there beside the picture, then NULL */
} DpHeifBoxes;

void dp_heif_boxes_read (DpHeifBoxes *boxes, const guint8 *file, gsize size);

/* Unlinks every turn and mirror, so that libheif gives the pixels as they are stored, but
 * still crops them. */
void dp_heif_boxes_disarm (guint8 *file, gsize size);

/* libheif 1.15 declares a turned picture's size after the turn, and does not mark the turn as
 * essential. Other readers refuse both. This mends a file of @width by @height stored pixels. */
void dp_heif_boxes_mend (guint8 *file, gsize size, guint32 width, guint32 height);
