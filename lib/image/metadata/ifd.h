/* Reads and writes the image file directories of TIFF structures: TIFF files, EXIF and MPF. */
#pragma once

#include "image/buffer.h"

#define DP_TIFF_HEADER_BYTES 8

typedef enum {
    DP_TYPE_BYTE = 1,
    DP_TYPE_SHORT = 3,
    DP_TYPE_LONG = 4,
    DP_TYPE_RATIONAL = 5,
    DP_TYPE_UNDEFINED = 7,
    DP_TYPE_IFD = 13, /* This and later types are offsets, or exist only in BigTIFF. */
} DpFieldType;

typedef struct {
    const guint8 *data;
    gsize size;
    gboolean is_little_endian, is_big_tiff;
    guint64 first; /* the offset of the first directory */
} DpTiff;

typedef struct {
    guint tag, type;
    guint32 count;
    gsize size;
    const guint8 *value; /* borrowed, in the structure's byte order; NULL if it is in @own */
    gsize offset;        /* where the value is in the structure; 0 if it has no place yet */
    guint8 own[8];
} DpField;

/* Returns FALSE, and leaves a structure with no fields, unless @bytes start with a TIFF header.
 * They may be NULL, and must outlive @tiff and its fields. */
gboolean dp_tiff_open (DpTiff *tiff, GBytes *bytes);
/* Reads and writes a number of @n_bytes in the byte order of @tiff. */
guint64 dp_tiff_get (const DpTiff *tiff, const guint8 *at, int n_bytes);
void dp_tiff_put (const DpTiff *tiff, guint8 *at, int n_bytes, guint32 value);

/* Returns the DpField of the directory at @offset, without those that are broken or repeated.
 * Sets @next, unless it is NULL, to the offset of the next directory or 0. */
GArray *dp_ifd_read (const DpTiff *tiff, guint64 offset, guint64 *next);
/* Tells whether that directory, or a value of it, reaches past the end of the structure. */
gboolean dp_ifd_is_cut (const DpTiff *tiff, guint64 offset);
const DpField *dp_ifd_find (const GArray *fields, guint tag);
/* Returns the first value of a field of whole numbers, or 0 if there is none. */
guint64 dp_ifd_get (const DpTiff *tiff, const GArray *fields, guint tag);

/* These add a field, or replace the one with its tag. A rational's denominator is @per. */
void dp_ifd_set (GArray *fields, DpField field);
void dp_ifd_set_number (const DpTiff *tiff, GArray *fields, guint tag, DpFieldType type,
                        guint32 value, guint32 per);

/* Starts a structure in the byte order of @tiff. */
void dp_tiff_append_header (const DpTiff *tiff, DpBuffer *buffer);
/* Appends a directory, and the values that have no place yet, to the structure in @buffer. Returns
 * the directory's offset. */
guint32 dp_ifd_append (const DpTiff *tiff, DpBuffer *buffer, GArray *fields, guint32 next);
/* Appends a directory in the same way, and makes it the first. */
void dp_ifd_append_first (const DpTiff *tiff, DpBuffer *buffer, GArray *fields, guint32 next);
